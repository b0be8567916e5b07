import { UsageError } from '../../base/errors.ts';
import { type Options, type OptionTexts, parseOptions, textOption } from '../../base/options.ts';

export const CHECKPOINT_OPTIONS = {
  checkpoint: textOption(
    'DIR',
    'keep each finished step in this folder, so that the same command can go on from there',
  ),
  redo: textOption('STEP', 'with --checkpoint: your edit concerns only this step and those after it'),
};

export interface CheckpointRequest {
  /** Absent if the user gave none. */
  folder?: string;
  redo?: string;
  /** False for a job with an option of that name. */
  canRedo: boolean;
}

// Steps that took less are soon run again.
const SECONDS_WORTH_KEEPING = 60;

/** Undefined for a run that can have no checkpoint. A job's `own` options keep their names. */
export function checkpointRequestOf(given: OptionTexts, own: Options, engine: string): CheckpointRequest | undefined {
  const left = Object.entries(CHECKPOINT_OPTIONS).filter(([name]) => !Object.hasOwn(own, name));
  const { checkpoint: folder, redo } = parseOptions(Object.fromEntries(left), given);
  if (folder === '') throw new UsageError('--checkpoint needs the name of a folder.');
  if (redo !== undefined && folder === undefined) throw new UsageError('--redo needs --checkpoint DIR.');
  if (folder !== undefined && engine === 'pipe')
    throw new UsageError('the pipe engine keeps no step, so it takes no --checkpoint. Use --engine local.');
  return engine === 'pipe' || Object.hasOwn(own, 'checkpoint')
    ? undefined
    : { folder, redo, canRedo: !Object.hasOwn(own, 'redo') };
}

/** What to add to the report of a failed run that had no checkpoint, if anything. */
export function checkpointHint(secondsOfFinishedSteps: number): string {
  if (secondsOfFinishedSteps <= SECONDS_WORTH_KEEPING) return '';
  return '\nWith --checkpoint DIR, a run keeps its finished steps, and the same command goes on from the one that failed.';
}
