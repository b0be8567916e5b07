import { describeError, Failure } from '../base/errors.ts';
import { SANDBOX_DEBUG_ADVICE } from '../check/debug/advice.ts';
import { withRun } from '../engines/scratch.ts';
import { TaskFailed, type TaskFailure } from '../engines/task-failure.ts';
import type { Counters } from '../hadoop/counters.ts';
import { statusOf } from '../process/child.ts';
import { parseFlags } from '../streaming/command-line.ts';
import { type StreamingJob, streamingJobOf } from '../streaming/streaming-job.ts';
import { publishOrDebug } from './debug.ts';
import { type JobRecord, newJobId, recordJob } from './history.ts';
import { type Session, sessionPropertiesOf } from './session.ts';
import { homeVariablesOf } from './settings.ts';

const CLIENT = 'streaming.StreamJob';
const JOB = 'mapreduce.Job';

/** Runs a streaming job, and logs the lines that scripts look for in the log of Hadoop's client. */
export async function submit(args: string[], session: Session): Promise<number> {
  const { root, home } = session.settings;
  const warn = (message: string): void => session.say(`mrpipe: warning: ${message}`);
  try {
    const flags = parseFlags(args, warn);
    if (flags.help || flags.info) {
      session.write('Usage: mapred streaming [OPTIONS]\nFor the options, see mrpipe streaming -help.\n');
      return 0;
    }
    const cluster = { root, properties: await sessionPropertiesOf(session), env: homeVariablesOf(home) };
    const job = await streamingJobOf(flags, warn, cluster);
    const { properties } = job.step;
    if (flags.verbose) for (const name of Object.keys(properties).sort()) session.say(`${name}=${properties[name]}`);
    if (await runJob(job, session)) {
      log(session, 'INFO', CLIENT, `Output directory: ${flags.output?.[0]}`);
      return 0;
    }
    log(session, 'ERROR', CLIENT, 'Job not successful!');
    session.say('Streaming Command Failed!');
    return 1;
  } catch (error) {
    log(session, 'ERROR', CLIENT, `Error Launching job : ${describeError(error)}\nStreaming Command Failed!`);
    return error instanceof Failure ? error.exitCode : 1;
  }
}

function runJob(job: StreamingJob, session: Session): Promise<boolean> {
  const { settings } = session;
  const id = newJobId(settings);
  const info = (message: string): void => log(session, 'INFO', JOB, message);
  job.step.properties['mapreduce.job.id'] = id;
  log(session, 'INFO', 'mapred.FileInputFormat', `Total input files to process : ${job.files.length}`);
  log(session, 'INFO', 'mapreduce.JobSubmitter', `Submitting tokens for job: ${id}`);
  log(session, 'INFO', 'impl.YarnClientImpl', `Submitted application ${id.replace('job', 'application')}`);
  info(`Running job: ${id}`);
  info(' map 0% reduce 0%');
  // There is no progress bar, since mrjob reads the log through a terminal of its own.
  const progress = { say: (message: string) => session.say(message), update() {} };
  return session.interruptible(async (signal) => {
    let report: string | undefined;
    try {
      const counters = await withRun({ signal, progress }, async (run) => {
        const publish = (): Promise<Counters> => publishOrDebug(job, settings, run, (found) => (report = found));
        if (!settings.shake) return publish();
        return (await import('./shake.ts')).shakeAndPublish(job, settings.shake, session, run, publish);
      });
      recordJob(settings, id, { state: 'SUCCEEDED', counters: rowsOf(counters) });
      info(` map 100% reduce ${job.step.reducers > 0 ? 100 : 0}%`);
      info(`Job ${id} completed successfully`);
      info(counters.format());
      return true;
    } catch (error) {
      const state = signal.aborted ? 'KILLED' : 'FAILED';
      const failed = error instanceof TaskFailed ? attemptOf(error as unknown as TaskFailure, id) : undefined;
      recordJob(settings, id, { state, failed });
      if (failed) {
        const told = report ?? `${describeError(error)}\n${SANDBOX_DEBUG_ADVICE}`;
        info(`Task Id : ${failed.attempt}, Status : FAILED\n${hadoopWordsFor(error as TaskFailed)}\nmrpipe: ${told}`);
      }
      const reason = failed
        ? `Task failed ${failed.attempt.replace(/^attempt(.*)_\d+$/, 'task$1')}`
        : describeError(error);
      info(`Job ${id} failed with state ${state} due to: ${reason}`);
      return false;
    }
  });
}

/** What Hadoop would say of a failed attempt. Programs that read the log take this for the cause, and not our report. */
function hadoopWordsFor(error: TaskFailed): string {
  const { signal, cause } = error as unknown as TaskFailure;
  const exitCode = error.scriptExitCode;
  if (exitCode === undefined && signal === undefined) return `Error: java.io.IOException: ${cause}`;
  const code = statusOf({ exitCode, signal });
  return `Error: java.lang.RuntimeException: PipeMapRed.waitOutputThreads(): subprocess failed with code ${code}`;
}

function attemptOf({ task, input, stderr }: TaskFailure, id: string): JobRecord['failed'] {
  const [, kind = 'm', number = '0', attempt = '1'] = /^(\w)\w+ task (\d+)(?: \(attempt (\d+))?/.exec(task) ?? [];
  return {
    attempt: `${id.replace('job', 'attempt')}_${kind}_${number.padStart(6, '0')}_${Number(attempt) - 1}`,
    split: input?.start === undefined ? undefined : `${input.file}:${input.start}+${input.length}`,
    stderr,
  };
}

function rowsOf({ groups }: Counters): JobRecord['counters'] {
  return [...groups].flatMap(([group, counters]) =>
    [...counters].map(([name, count]): [string, string, string] => [group, name, String(count)]),
  );
}

function log(session: Session, level: 'INFO' | 'ERROR', logger: string, message: string): void {
  const now = new Date();
  const time = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  session.say(`${time.slice(0, 10)} ${time.slice(11, 23).replace('.', ',')} ${level} ${logger}: ${message}`);
}
