import type { InputFile } from '../job/plan.ts';
import type { Placement, PlannedStep } from '../job/steps.ts';
import type { StepNote } from '../protocol/notes.ts';
import type { Inputs } from '../script/task.ts';

/** What the user said about how to run. Each engine reads those that concern it. */
export interface EngineSettings {
  /** Tasks at once. */
  parallel: number;
  /** From `-D name=value`. */
  properties: Record<string, string>;
  /** The Node binary on the workers. */
  node?: string;
  shipNode?: boolean;
  streamingJar?: string;
  master?: string;
  /** From `--conf name=value`. */
  conf: Record<string, string>;
  jdbcUrl?: string;
  /** A folder that the cluster can read, for staged scripts and inputs. */
  staging?: string;
  /** Evaluates the caller's own copy of the built-in script at a path, which spares a small run compiling that file. */
  evaluateBuiltIn?: (path: string) => void;
}

/** The launcher calls an engine with the files, to learn where things go, and then with the steps that are ready. */
export interface Engine {
  /** It takes so long to start that it wants all the steps at once, and so no side is measured for it. */
  takesAllSteps?: boolean;
  /** Whatever a step asks for. */
  hasOneReducer?: boolean;
  /** The reducer count when the user gives none. `heavy` jobs do most of their work in the reducers. */
  defaultReducers(inputBytes: number, heavy: boolean): number;
  /** The sections of a text that runs as it stands, and leaves the result in `output` if one is given. */
  explain(workload: Workload, output: string | undefined): Promise<Placed<string>[]>;
  run(workload: Workload, run: Run): Promise<Placed<Outcome>>;
  /** Stops an application that a killed launcher may have left running. */
  stopApplication?(id: string, run: Run): Promise<void>;
}

/** What an engine knows before it has any steps. */
export interface Workload {
  /** For the titles of cluster applications. */
  name: string;
  /** A side file is shipped whole to tasks, which read any format, so it never needs converting. */
  files: (InputFile & { isSide: boolean })[];
  /** The columns that are read of each dataset, which are all that a conversion keeps. */
  datasets: Inputs;
  /** In bytes. Absent where the engine is to choose. */
  splitSize?: number;
  /** The folder that `deliver` will be given, where that is on a cluster. It does not exist yet, so steps may make it. */
  destination?: string;
}

/** Where an engine wants its steps, and where they will find the input files. */
export interface Placed<Result> {
  placement: Placement;
  /** The workload's files in the same order: in place, staged or converted. */
  files: InputFile[];
  /** Runs or prints steps that were made for this placement. In a run it may be called again, with steps that read these. */
  take(steps: PlannedStep[]): Result | Promise<Result>;
  /**
   * Says where later steps will find a folder that holds the output of a step, which by default is where it is. It is
   * local, or else on a cluster where this placement is.
   */
  adopt?(folder: string): string;
}

/** The resources of one run. */
export interface Run {
  /** An empty local folder, removed afterwards. */
  scratch: string;
  /** Aborted on Ctrl-C or SIGTERM: stop every process and application, then reject. */
  signal: AbortSignal;
  progress: Progress;
  /** Registers a clean-up, which runs however the run ends. The last registered runs first. */
  defer(cleanUp: () => Promise<void>): void;
  /** Is told how long each step took, when it has succeeded. */
  onStepEnd?: (seconds: number) => void;
  /** Is told of each application that would outlive the launcher. */
  onApplication?: (id: string) => void;
}

export interface Progress {
  /** Moves the bar, which only a terminal shows. */
  update(label: string, fraction: number): void;
  /** A line for stderr, such as an application's address or what a script logged. */
  say(message: string): void;
}

/** What the steps left. It is valid until the run's clean-ups. */
export interface Outcome {
  /** Each step's own notes, in any order. */
  notes(): AsyncIterable<StepNote>;
  /** How long each step took, by its name. */
  seconds: ReadonlyMap<string, number>;
  /** Puts the last step's output in `folder`, local or not, as `part-00000` and so on, without its notes. */
  deliver(folder: string): Promise<void>;
}
