import { chainJoin, plainJoin, RIGHT_SIDES, VERBS } from './verbs.ts';

// A program is a list of steps. Each takes the rows of the step before it, or the inputs', and some other earlier rows
// that `other` picks. So any rows may be used twice, or joined with themselves.

function run(program, sources, inputs, apply) {
  const made = [...sources.slice(program.first), ...sources.slice(0, program.first)];
  for (const step of program.steps) {
    const other = made[step.other % made.length];
    made.push(apply(step, made.at(-1), step.side ? RIGHT_SIDES[step.side].rows(other, inputs) : other));
  }
  return made.at(-1);
}

/** The awkward rows travel as lines of JSON, in which an object stands for a bigint. */
export const lineOf = (row) => JSON.stringify(row, (_, v) => (typeof v === 'bigint' ? { digits: `${v}` } : v));
const rowOf = (line) => JSON.parse(line, (_, v) => (v?.digits ? BigInt(v.digits) : v));

const sourcesOf = ({ awkward, orders, returns }) => [awkward.map(rowOf), orders, returns];

/** `mrpipe` is the library, which a test and a compiled job each import in their own way. */
export function jobOf(program, mrpipe) {
  const { dataset, field, job, lines } = mrpipe;
  const [k, j, amount] = [field.integer({ allowEmpty: true }), field.text(), field.number()];
  const inputs = {
    awkward: lines,
    orders: dataset({ name: 'orders', fields: { k, j, v: amount } }),
    returns: dataset({ name: 'returns', fields: { k, j: field.integer(), v: amount } }),
    weights: dataset({ name: 'weights', fields: { w: amount, k } }),
  };
  return job({ inputs }, (rows) =>
    run(program, sourcesOf(rows), rows, (step, left, right) =>
      step.side ? chainJoin(left, right, step) : VERBS[step.verb].chain(left, right, mrpipe),
    ),
  );
}

export function plainResult(program, inputs) {
  return run(program, sourcesOf(inputs), inputs, (step, left, right) =>
    step.side ? plainJoin(left, right, step) : VERBS[step.verb].plain(left, right),
  );
}

export const promisesOrder = ({ steps }) => VERBS[steps.at(-1).verb]?.isOrdered;
