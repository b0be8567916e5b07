/** What the tables of a task's joins may take together. With its sort and its groups, a task stays within 256 MiB. */
export const DEFAULT_JOIN_MEMORY = 72 << 20;

/** `built` applies no rule, and runs the scripts that `mrpipe build` writes. */
export type PlanChoice = 'auto' | 'plain' | 'built';

/** What a chain's planner is told of a run. */
export interface Circumstances {
  plan: PlanChoice;
  /** In bytes. */
  joinMemory: number;
  /** For each input, its files and what they would take as plain text. */
  inputs: Readonly<Record<string, { bytes: number; files: number }>>;
  /** The number of reducers for a step that leaves them little to do, and for any other. */
  reducers: { light: number; heavy: number };
  /** Whether some steps can be run, and their output measured, before the rest are planned. */
  canMeasure: boolean;
  /** Each finished step goes to a checkpoint, so steps are not joined merely because they have one reducer. */
  keepsSteps?: boolean;
  /** The steps are to be printed as commands, and no launcher will see what they write. */
  isPasted: boolean;
}
