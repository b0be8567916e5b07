import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../base/errors.ts';
import { formatFindings } from '../check/shake/report.ts';
import { shake, type ShakeOptions } from '../check/shake/shake.ts';
import { streamingSubject } from '../check/shake/streaming-subject.ts';
import type { Run } from '../engines/engine.ts';
import { defaultParallel } from '../process/limits.ts';
import type { StreamingJob } from '../streaming/streaming-job.ts';
import type { Session } from './session.ts';
import { SHAKEN_FILE } from './settings.ts';

/** A job that differs is still published, so that the script's later jobs are shaken too. The sandbox fails at its end. */
export async function shakeAndPublish<T>(
  job: StreamingJob,
  options: ShakeOptions,
  session: Session,
  run: Run,
  publish: () => Promise<T>,
): Promise<T> {
  const noteDifference = (what: string): void => {
    const line = `the result of ${job.step.properties['mapreduce.job.id']} depends on how it is run (${what})`;
    appendFileSync(join(session.settings.home, SHAKEN_FILE), `mrpipe: ${line}. Its output is ${job.output.address}.\n`);
  };
  // The real run shows what the scripts log, and so these runs do not.
  const quiet = { ...run, progress: { say() {}, update() {} } };
  const findings = await shake(await streamingSubject(job, defaultParallel()), options, quiet).catch(
    (error: unknown) => {
      if (run.signal.aborted || !(error instanceof Failure)) throw error;
      return error;
    },
  );
  if (findings instanceof Failure) {
    // The real run most likely fails too, and then has its own report.
    const published = await publish();
    session.say(`The job succeeded, but it fails when it is shaken: ${findings.message}`);
    noteDifference('it failed when it was shaken');
    return published;
  }
  session.say(formatFindings(findings, options.seed).trimEnd());
  const causes = findings.filter((finding) => 'difference' in finding).map(({ dimension }) => dimension);
  if (causes.length > 0) noteDifference(causes.join(', '));
  return publish();
}
