import type { Step } from '../../hadoop/step.ts';
import { describeTaskFailure } from '../task-failure.ts';
import type { Attempt, ClientLog } from './client-log.ts';
import { diagnose } from './diagnose.ts';
import type { Submission } from './submission.ts';

const COMPLAINTS_SHOWN = 8;
const NOISE = /^(\s*|Streaming Command Failed!|Try -help.*)$/;

/** Words a failed step. `logged` is its failed attempt with all that the task's own logs say, if they could be had. */
export function describeStepFailure(
  step: Step,
  log: ClientLog,
  logged: Attempt | undefined,
  submission: Pick<Submission, 'node' | 'inputOf'>,
): string {
  const attempt = logged ?? log.culprit;
  if (!attempt) {
    const said = log.complaints.filter((line) => !NOISE.test(line)).slice(0, COMPLAINTS_SHOWN);
    const what = log.trackingUrl ? `step ${step.name} did not finish` : `Hadoop did not accept step ${step.name}`;
    return [`${what}. It said:`, '', ...said.map((line) => `    ${line}`)].join('\n');
  }
  const [, phase, number] = /_([mr])_(\d+)_\d+$/.exec(attempt.id) ?? [];
  const diagnosis = diagnose(attempt, submission.node);
  const noLogs =
    `Its stderr could not be fetched. Try yarn logs -applicationId ${log.applicationId} -log_files stderr, ` +
    'which needs yarn.log-aggregation-enable on the cluster.';
  return describeTaskFailure({
    step: step.name,
    task: `${phase === 'm' ? 'map' : 'reduce'} task ${Number(number)}`,
    input: phase === 'm' ? submission.inputOf(step, Number(number), attempt.split) : undefined,
    stderr: attempt.stderr.join('\n'),
    ...diagnosis,
    advice: [diagnosis.advice, logged ? undefined : noLogs].filter(Boolean).join('\n'),
  });
}
