import { Counters } from '../../hadoop/counters.ts';
import type { Step } from '../../hadoop/step.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { EngineSettings } from '../engine.ts';
import type { Route } from './routes.ts';
import type { Workers } from './workers.ts';

/** Choices that Hadoop is free to make, and that do not change a correct job's result. */
export interface Variation {
  /** The order of the values under one key. */
  valueOrder: 'ascending' | 'descending' | 'random';
  /** `once` is on all of each map task's output; `unevenly` is twice on some records and never on others. */
  combining: 'never' | 'once' | 'unevenly';
  /** How stdin reaches a script that is not ours: in large pieces of whole lines, or in small ones cut anywhere. */
  chunks?: 'lines' | 'ragged';
  seed: number;
  /** Cuts every input file that can be cut into this many splits. */
  splits?: number;
}

export interface StepOptions {
  /** What each map task reads. Only a step that `readsRanges` may have several ranges in a task. */
  maps: FileRange[][];
  /** Whether the scripts are built on our library, and so keep to its escaping and cannot report while they compute. */
  ownScripts: boolean;
  /** What the user calls an input file. */
  nameOf?: (path: string) => string;
  variation?: Variation;
  /** With one, the scripts do the shuffle themselves. */
  route?: Route;
  /** The most input on which a script may run inside this process. */
  inProcessBytes?: number;
  evaluateBuiltIn?: EngineSettings['evaluateBuiltIn'];
  onProgress(label: string, fraction: number): void;
}

/** What the tasks of one step share. */
export interface StepRun extends StepOptions {
  step: Step;
  workers: Workers;
  /** For the shuffle and the tasks' own folders. It is removed when the step ends. */
  folder: string;
  /** As in `job_ID`. */
  id: string;
  counts: Counts;
}

/** What the engine counted, and what the scripts did. */
export class Counts {
  readonly engine: Counters = new Counters();
  readonly scripts: Counters = new Counters();

  addRecords(name: string, amount: number): void {
    this.engine.add('Map-Reduce Framework', name, amount);
  }
}
