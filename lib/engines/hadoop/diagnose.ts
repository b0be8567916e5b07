import { exitFromStatus } from '../../process/child.ts';
import { Failure } from '../../base/errors.ts';
import { TaskFailed, type TaskFailure } from '../task-failure.ts';
import type { Attempt, ClientLog } from './client-log.ts';
import type { HadoopStep } from './flags.ts';
import { mapperOf } from './mapper-table.ts';
import type { Split, Submission } from './submission.ts';

type Diagnosis = Pick<TaskFailure, 'cause' | 'exitCode' | 'signal' | 'advice'>;

const OTHER_NODE = "Name the workers' Node 20.19 or later with --node PATH, or send yours along with --ship-node.";
const ERRORS_SHOWN = 8;
const NOISE = /^(\s*|Streaming Command Failed!|Try -help.*)$/;

/** The error for a failed step. `logged` is its failed attempt with all that the task's own logs say, if they could be had. */
export function stepFailure(
  step: HadoopStep,
  log: ClientLog,
  logged: Attempt | undefined,
  submission: Pick<Submission, 'node' | 'inputOf'>,
): Failure {
  const attempt = logged ?? log.fatalAttempt;
  if (!attempt) {
    const said = log.errors.filter((line) => !NOISE.test(line)).slice(0, ERRORS_SHOWN);
    const what = log.trackingUrl ? `step ${step.name} did not finish` : `Hadoop did not accept step ${step.name}`;
    return new Failure([`${what}. It said:`, '', ...said.map((line) => `    ${line}`)].join('\n'));
  }
  const [, phase, number] = /_([mr])_(\d+)_\d+$/.exec(attempt.id) ?? [];
  const diagnosis = diagnose(attempt, submission.node);
  const noLogs =
    `Its stderr could not be fetched. Try yarn logs -applicationId ${log.applicationId} -log_files stderr, ` +
    'which needs yarn.log-aggregation-enable on the cluster.';
  return new TaskFailed({
    step: phase === 'm' ? mapperNameOf(step, attempt.split) : step.name,
    task: `${phase === 'm' ? 'map' : 'reduce'} task ${Number(number)}`,
    input: phase === 'm' ? submission.inputOf(step, Number(number), attempt.split) : undefined,
    stderr: attempt.stderr.join('\n'),
    ...diagnosis,
    advice: [diagnosis.advice, logged ? undefined : noLogs].filter(Boolean).join('\n'),
  });
}

/** A mapper that was a step of its own keeps that name, which is the one that it has on the local engine. */
function mapperNameOf({ name, mappers }: HadoopStep, split: Split | undefined): string {
  try {
    return mappers && split ? mapperOf(mappers, split.file).name : name;
  } catch {
    // The task has failed for the same reason, and its report says so.
    return name;
  }
}

/** Why an attempt failed, from Hadoop's words and the script's. `node` is the program that tasks were told to run. */
function diagnose({ id, diagnostics, stderr }: Attempt, node: string): Diagnosis {
  const [hadoopSaid, scriptSaid] = [diagnostics.join('\n'), stderr.join('\n')];
  const found = (pattern: RegExp): string[] => pattern.exec(hadoopSaid)?.slice(1) ?? [];
  const phase = id.includes('_r_') ? 'reduce' : 'map';
  const moreMemory = `Give it more, such as with -D mapreduce.${phase}.memory.mb=4096.`;

  const [kind, usage] = found(
    /beyond (?:the )?'?(physical|virtual)'? memory limits?\. Current usage: (.*?)\. Killing/i,
  );
  if (kind?.toLowerCase() === 'physical')
    return { cause: `YARN killed it for using too much memory (${usage})`, advice: moreMemory };
  if (kind) {
    return {
      cause: `YARN killed it for reserving too much virtual memory (${usage})`,
      advice: 'Node reserves far more than it uses. Set yarn.nodemanager.vmem-check-enabled=false on the cluster.',
    };
  }
  const [seconds] = found(/(?:Timed out after|task timeout set:) (\d+) ?s/);
  if (seconds) {
    return {
      cause: `it read, wrote and computed nothing for ${seconds} s, so Hadoop stopped it`,
      advice: 'If it was waiting for something slow, raise -D mapreduce.task.timeout, which is in milliseconds.',
    };
  }
  const [program, errno] = found(/Cannot run program "(.*?)".*?error=(\d+)/);
  if (program) {
    const cause =
      errno === '2' ? `there is no ${node} on the worker` : `the worker cannot run ${program} (error ${errno})`;
    return { cause, advice: OTHER_NODE };
  }
  if (/OutOfMemoryError/.test(hadoopSaid)) return { cause: "Hadoop's own JVM ran out of memory", advice: moreMemory };

  const [code] = found(/subprocess failed with code (\d+)/).map(Number);
  if (code !== undefined) {
    if (/heap out of memory/.test(scriptSaid)) return { cause: 'Node ran out of memory', advice: moreMemory };
    if (/GLIBC\w*_[\d.]+' not found|error while loading shared libraries|ELF\S*: not found/.test(scriptSaid))
      return { cause: `${node} was not built for the worker's system`, advice: OTHER_NODE };
    // A very old Node cannot parse as far as a script's own check of the version.
    if (/^Node v[\d.]+ is too old|\.cjs:\d+\n.*\n.*\n+SyntaxError/.test(scriptSaid))
      return { cause: 'the Node on the worker is too old', advice: OTHER_NODE };
    return endingOf(code, moreMemory);
  }
  const [containerCode] = found(/Container exited with a non-zero exit code (\d+)/).map(Number);
  const fault = diagnostics.findLast((line) => /^(Caused by|Error|java\.)/.test(line));
  if (!fault && exitFromStatus(containerCode).signal) return endingOf(containerCode, moreMemory);
  const words = (fault ?? diagnostics.find((line) => line.trim() !== ''))?.replace(
    /^(Caused by: |Error: |[\w.]+Exception: )+/,
    '',
  );
  if (
    /EOFException|ZipException|gzip|inflat|invalid (\w+ )*(code|type|distance|lengths)|incorrect (data|header) check/i.test(
      fault ?? '',
    )
  )
    return {
      cause: `its compressed input is cut short or corrupt (${words})`,
      advice: 'Copy or download that file again.',
    };
  return { cause: words };
}

function endingOf(code: number, moreMemory: string): Diagnosis {
  const { signal } = exitFromStatus(code);
  if (signal === undefined) return { exitCode: code };
  const advice = `Unless someone killed it, the worker did, for using too much memory. ${moreMemory}`;
  return { signal, ...(signal === 'SIGKILL' && { advice }) };
}
