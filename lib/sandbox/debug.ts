import { appendFileSync, fstatSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, describeError } from '../base/errors.ts';
import type { DebugFolder } from '../check/debug/debug.ts';
import type { Run } from '../engines/engine.ts';
import type { RecordedRun } from '../engines/local/recorder.ts';
import { TaskFailed } from '../engines/task-failure.ts';
import type { Counters } from '../hadoop/counters.ts';
import { publishStreaming } from '../streaming/run-streaming.ts';
import type { StreamingJob } from '../streaming/streaming-job.ts';
import type { Settings } from './settings.ts';

/** In the home folder, it holds the reports that went to some other stderr than the sandbox's, such as a log file. */
export const UNSEEN_REPORTS_FILE = 'unseen-reports';

/** Text that is the same in two processes if their stderr is. */
export function stderrIdentity(): string {
  const { dev, ino } = fstatSync(2);
  return `${dev}:${ino}`;
}

/** Runs a job as usual. Under `--debug`, a failed task's input is searched before the failure is thrown. */
export async function publishOrDebug(
  job: StreamingJob,
  { home, root, local, debug }: Settings,
  plain: Run,
  onReport: (report: string) => void,
): Promise<Counters> {
  if (!debug) return publishStreaming(job, plain);
  const run: RecordedRun = { ...plain, failedScripts: [] };
  try {
    return await publishStreaming(job, run);
  } catch (error) {
    if (!(error instanceof TaskFailed)) throw error;
    const { debugFailure } = await import('../check/debug/debug.ts');
    const isRootKept = dirname(root) !== realpathSync(dirname(home));
    // The job must be told as failed, as the script expects, whatever becomes of the search.
    const report = await debugFailure(error, run, {
      shipped: job.step,
      sandbox: { home, root: isRootKept ? root : undefined, local, env: debug.env },
      folder: () => nextFolder(home, debug),
    }).catch((fault: unknown) => `${error.message}\nThe search for its records failed: ${describeError(fault)}`);
    if (stderrIdentity() !== debug.stderr) appendFileSync(join(home, UNSEEN_REPORTS_FILE), `mrpipe: ${report}\n\n`);
    onReport(report);
    throw error;
  }
}

/** The first failure is the likely cause of any others, so it keeps the folder, and they get numbered ones inside it. */
function nextFolder(home: string, { folder, name }: NonNullable<Settings['debug']>): DebugFolder {
  for (let number = 1; ; number++) {
    try {
      // Making a folder is atomic, so jobs that fail at once get different numbers.
      mkdirSync(join(home, `debugged-${number}`));
      const within = number === 1 ? '' : String(number);
      return { path: join(folder, within), name: join(name, within), flag: '--debug' };
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}
