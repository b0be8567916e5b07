import { shortened, withVisibleControls } from '../../base/text.ts';
import type { TaskFailure } from '../../engines/task-failure.ts';
import type { Finding } from './shake.ts';
import type { Mismatch } from './sorted-result.ts';
import type { Dimension, Way } from './subject.ts';
import type { Difference } from './trials.ts';

const LONGEST_LINE = 300;

const ORDERS = { ascending: 'in ascending order', descending: 'in descending order', random: 'shuffled' };
const COMBINING = {
  never: 'never run',
  once: 'run once on each map task',
  unevenly: 'run on some records, and then again',
};

const EXPLANATIONS: Record<Dimension, { cause: string; label(way: Way, index: number): string; fix: string }> = {
  'value order': {
    cause: 'The result depends on the order of the values under a key, which Hadoop does not sort.',
    label: ({ valueOrder }) => `with the values ${ORDERS[valueOrder]}`,
    fix: 'make the reducer choose by comparing values, with a rule for ties; or put the field to order by in the key and partition on the fields before it.',
  },
  splits: {
    cause: 'The result depends on where the input is cut.',
    label: ({ splits }) => (splits === 1 ? 'with each file whole' : `with each file in ${splits} pieces`),
    fix: 'let the mapper treat each line by itself. Only the first split has the header, so know it by its content and not by its line number.',
  },
  combiner: {
    cause: 'The result depends on how often the combiner runs, which may be never or many times.',
    label: ({ combining }) => `with the combiner ${COMBINING[combining]}`,
    fix: 'have the combiner write the same keys and kind of value that it reads. For a mean, carry the sum and the count, and divide only in the reducer.',
  },
  reducers: {
    cause: 'The result depends on how many reduce tasks there are, each of which sees only its own keys.',
    label: ({ reducers }) => `with ${reducers} reduce task${reducers === 1 ? '' : 's'}`,
    fix: 'give a global top-N or total a last step with one reducer. If a group spans several keys, partition on the fields that they share.',
  },
  chunks: {
    cause: 'The result depends on the chunks in which a script gets its stdin, and a large input always comes in many.',
    label: ({ chunks }) =>
      chunks === 'ragged' ? 'with small chunks, cut anywhere' : 'with large chunks of whole lines',
    fix: "read stdin by lines, as with Node's readline, and print totals only at its end. A chunk may stop in the middle of a line or of a character.",
  },
  plan: {
    cause: 'The result depends on where a join is done. In a mapper, its rows do not come in the order of their keys.',
    label: ({ isPlanned }) => (isPlanned ? 'with --plan auto' : 'with --plan plain'),
    fix: 'keep no state from one row to the next in a callback after a join. For rows in order, use groupBy().orderBy().reduce().',
  },
  shuffle: {
    cause: 'The result of an ordinary run is not that of the same job with its records sorted by the sort program.',
    label: ({ isUsual }) =>
      isUsual ? 'in an ordinary run' : 'with the sort program, and the values in ascending order',
    fix: 'look for a dependence on the order of values or on the combiner that the other runs missed, and try another --seed. If the job has none, the fault is in mrpipe.',
  },
  repeat: {
    cause: 'The result changes from one run to the next, and Hadoop may run a task twice.',
    label: (_, index) => (index === 0 ? 'the first time' : 'the second time'),
    fix: "use no clock, random number, process id or unordered hash. To sample, hash the record's key.",
  },
};

const ROUNDED = {
  cause: 'The result differs only by rounding: the last digits of a sum of fractions depend on how it is added up.',
  fix: 'if those digits do not matter, pass them with --tolerance 1e-9. Otherwise print fewer digits, or add exactly.',
};

const NO_INPUT = {
  cause: 'The reducer fails when it has no input, and with more reduce tasks than keys, or by ill luck, one gets none.',
  fix: 'close the last group only if there was one, so that with no input the reducer prints nothing and exits with 0.',
};

const SOME_LINES = {
  cause: 'The job fails with some cuts of its input.',
  fix: 'let the mapper count on no other line than the one it is at. Only the first split has the header, and a split may have no lines at all.',
};

const SOME_KEYS = {
  cause: 'The job fails with some numbers of reduce tasks, each of which sees only its own keys.',
  fix: 'let the reducer count on no other key than the one it is at. If a group spans several keys, partition on the fields that they share.',
};

/** A line for each dimension, and then each difference in full. */
export function formatFindings(findings: readonly Finding[], seed: number): string {
  const verdicts = findings.map(({ dimension, verdict }) => `${dimension.padEnd(13)}${verdict}\n`).join('');
  const details = findings.flatMap((finding) =>
    'difference' in finding ? [explain(finding.dimension, finding.difference, seed)] : [],
  );
  return withVisibleControls([verdicts, ...details].join('\n'), '\n\t');
}

/** Why dimensions were skipped, each reason once. */
export function reasonsForSkipping(findings: readonly Finding[]): string[] {
  return [...new Set(findings.flatMap((finding) => (finding.verdict === 'skipped' ? [finding.why] : [])))];
}

function explain(dimension: Dimension, { trials, mismatch, isRounding }: Difference, seed: number): string {
  const explanation = { ...EXPLANATIONS[dimension], ...(isRounding && ROUNDED), ...ofFailure(dimension, trials) };
  const outputs = trials.flatMap((trial, index) => {
    const label = explanation.label(trial.way, index);
    if ('failure' in trial)
      return [
        `  ${label}, the job fails:`,
        ...trial.failure.message.split('\n').map((line) => `    ${line}`.trimEnd()),
      ];
    if (!mismatch) return [`  ${label}, the job succeeds.`];
    const lines = mismatch.lines[index].map((line) => `    ${shortened(line, LONGEST_LINE)}`);
    return [`  ${label}:`, ...(lines.length > 0 ? lines : ['    (no line)'])];
  });
  return [
    explanation.cause,
    ...(mismatch ? [headingOf(mismatch)] : []),
    ...outputs,
    `  The usual fix: ${explanation.fix}`,
    `  To see it again: --seed ${seed}\n`,
  ].join('\n');
}

/** A crash is not mended as a wrong total is. */
function ofFailure(dimension: Dimension, trials: Difference['trials']): typeof NO_INPUT | undefined {
  const [failure] = trials.flatMap((trial) => ('failure' in trial ? [trial.failure as Partial<TaskFailure>] : []));
  if (failure && dimension === 'splits') return SOME_LINES;
  if (!failure || dimension !== 'reducers') return undefined;
  return failure.hadNoInput ? NO_INPUT : SOME_KEYS;
}

function headingOf({ key }: Mismatch): string {
  return key === undefined
    ? '  First line that differs:'
    : `  First key that differs: ${JSON.stringify(shortened(key, LONGEST_LINE))}`;
}
