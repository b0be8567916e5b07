import type { Plan } from '../job/plan.ts';
import type { Note } from '../protocol/notes.ts';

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
}

export interface Engine {
  /** The reducer count when the user gives none. `heavy` jobs do most of their work in the reducers. */
  defaultReducers(inputBytes: number, heavy: boolean): number;
  /** Text that runs as it stands, and leaves the result alone in `output`, or wherever suits if there is none. */
  explain(plan: Plan, output: string | undefined): Promise<string>;
  run(plan: Plan, run: Run): Promise<Outcome>;
}

/** What an engine is lent for one run. */
export interface Run {
  /** An empty local folder, removed afterwards. */
  scratch: string;
  /** Aborted on Ctrl-C or SIGTERM: stop every process and application, then reject. */
  signal: AbortSignal;
  progress: Progress;
  /** Registers a clean-up, which runs however the run ends. The last registered runs first. */
  defer(cleanUp: () => Promise<void>): void;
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
  notes(): AsyncIterable<Note>;
  /** Puts the last step's output in `folder`, local or not, as `part-00000` and so on, without its notes. */
  deliver(folder: string): Promise<void>;
}
