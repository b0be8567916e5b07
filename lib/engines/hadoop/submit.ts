import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { linesOf } from '../../process/log.ts';
import type { Client } from '../../storage/hadoop/client-interface.ts';
import type { Run } from '../engine.ts';
import { ClientLog } from './client-log.ts';
import { flagsOf, withShortLists, type HadoopStep } from './flags.ts';
import { stepFailure } from './diagnose.ts';
import type { Submission } from './submission.ts';
import { fetchAttempt } from './task-logs.ts';

/** All that the steps of one run share. */
export interface Session {
  client: Client;
  jar: string;
  submission: Submission;
  run: Run;
}

const KILL_TIMEOUT_MS = 30_000;

/** Runs a step on Hadoop to its end. `label` names it in the progress. */
export async function submit(step: HadoopStep, label: string, session: Session): Promise<void> {
  const { client, run, submission } = session;
  const log = new ClientLog();
  const succeeded = await follow(step, label, log, session);
  if (run.signal.aborted) await killApplication(log.applicationId, session);
  run.signal.throwIfAborted();
  if (succeeded) return;

  const { applicationId, fatalAttempt } = log;
  if (applicationId && fatalAttempt) run.progress.say(`${label} failed. Fetching the task's logs.`);
  // A client that lost touch leaves its application running.
  else if (log.trackingUrl && !log.hasEnded) await killApplication(applicationId, session);
  const logged =
    applicationId && fatalAttempt ? await fetchAttempt(client, applicationId, fatalAttempt, run.signal) : fatalAttempt;
  throw stepFailure(step, log, logged, submission);
}

async function follow(given: HadoopStep, label: string, log: ClientLog, session: Session): Promise<boolean> {
  const { client, jar, run } = session;
  const { progress, signal } = run;
  const { step, configuration } = withShortLists(given);
  // Local mode runs its tasks in the client's folder, and links the shipped files into it.
  const cwd = mkdtempSync(join(run.scratch, 'client-'));

  const start = async (first: string[]): Promise<boolean> => {
    const command = client.start(['hadoop', 'jar', jar, ...first, ...flagsOf(step).flat()], { cwd, signal });
    command.stdout.resume();
    for await (const line of linesOf(command.stderr)) {
      const { trackingUrl, waitingFor, applicationId } = log;
      log.read(line);
      if (!applicationId && log.applicationId) run.onApplication?.(log.applicationId);
      if (!trackingUrl && log.trackingUrl)
        progress.say(`${label}: ${log.isLocalMode ? "in Hadoop's local mode" : client.addressOf(log.trackingUrl)}`);
      if (!waitingFor && log.waitingFor)
        progress.say(`${label}: ${log.waitingFor} does not answer. Hadoop keeps trying.`);
      const done = step.reducers > 0 ? (log.mapped + log.reduced) / 2 : log.mapped;
      progress.update(`${label}: ${log.mapped < 1 || step.reducers === 0 ? 'map' : 'reduce'}`, done);
    }
    return command.ended;
  };
  if (configuration === undefined) return start([]);
  writeFileSync(join(cwd, 'lists.xml'), configuration);
  return client.lend(cwd, (lent) => start(['-conf', `${lent}/lists.xml`]));
}

/** The client has ended by now, so it cannot submit the application after it is killed. */
export async function killApplication(
  id: string | undefined,
  { client, run }: Pick<Session, 'client' | 'run'>,
): Promise<void> {
  if (id === undefined) return;
  const words = ['yarn', 'application', '-kill', id];
  const kill = client.start(words, { signal: AbortSignal.timeout(KILL_TIMEOUT_MS) });
  let [neverStarted, hadEnded] = [false, false];
  kill.stderr.resume();
  for await (const line of linesOf(kill.stdout)) {
    neverStarted ||= line.includes("doesn't exist");
    hadEnded ||= line.includes('has already finished');
  }
  if (await kill.ended) run.progress.say(hadEnded ? `${id} had already ended.` : `Killed ${id}.`);
  else if (!neverStarted) run.progress.say(`mrpipe: ${id} may still be running. Stop it with ${words.join(' ')}.`);
}
