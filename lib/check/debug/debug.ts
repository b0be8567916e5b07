import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { quoteWord } from '../../base/shell.ts';
import { withVisibleControls } from '../../base/text.ts';
import type { RecordedRun } from '../../engines/local/recorder.ts';
import { type Task, TaskFault } from '../../engines/local/task.ts';
import type { TaskFailed, TaskFailure } from '../../engines/task-failure.ts';
import { checkFolder, INPUT_FILE, SCRIPT_FILE, writeDebugFolder } from './folder.ts';
import { investigate, limitsFor } from './investigate.ts';
import type { Datasets } from './range-input.ts';
import { describeFinding } from './report.ts';
import { type Origin, saveTask } from './saved-task.ts';
import type { Limits } from './search.ts';
import { Trials } from './trial.ts';

/** The folder that a search leaves. */
export interface DebugFolder {
  /** Absolute. */
  path: string;
  /** What the user calls it, and the option with which they name it. */
  name: string;
  flag: string;
}

export interface DebugOptions extends Origin {
  /** It is asked for only when there is something to put in it. */
  folder(): DebugFolder;
  datasets?: Datasets;
  limits?: Limits;
}

/** Searches the input of the script that failed a recorded run, leaves a folder to try it in, and gives the report. */
export async function debugFailure(error: TaskFailed, run: RecordedRun, options: DebugOptions): Promise<string> {
  const failure = { ...error, exitCode: error.scriptExitCode } as unknown as TaskFailure;
  const unsearched = (why: string): string => withVisibleControls(`${error.message}\n\n${why}`, '\n\t');
  const recording = run.failedScripts.findLast(({ task }) => isTaskOf(failure, task));
  if (!recording) return unsearched('The task failed outside its scripts, so there are no records to search.');

  const trials = new Trials(recording, run);
  const { role } = recording.script;
  const limits = options.limits ?? limitsFor(recording.durationMs);
  trials.onRun = () => run.progress.update(`searching the ${role}'s input: run ${trials.runs}`, trials.runs / 30);
  const finding = await investigate(trials, options.datasets ?? {}, limits, run).catch((fault: unknown) => {
    if (run.signal.aborted || !(fault instanceof Failure || fault instanceof TaskFault)) throw fault;
    return fault;
  });
  if (finding instanceof Error) return unsearched(`Its input cannot be searched: ${finding.message}`);

  const { path, name, flag } = options.folder();
  await writeDebugFolder(
    path,
    () => checkFolder(path, name, flag),
    (draft) => saveTask(draft, trials, finding, options),
  );
  const names = { input: join(name, INPUT_FILE), script: quoteWord(join(name, SCRIPT_FILE)) };
  return withVisibleControls(await describeFinding(finding, failure, trials, names), '\n\t');
}

// The tasks that were stopped because of the failure are recorded too.
function isTaskOf(failure: TaskFailure, { run, id }: Task): boolean {
  return run.step.name === failure.step && `${failure.task} `.startsWith(`${id.kind} task ${id.number} `);
}
