import { type JoinSide, keepsUnmatched, LEFT, otherSide, RIGHT } from '../../graph/nodes.ts';
import { filterBytes } from '../../operators/join/key-filter.ts';
import { type Facts, type KeyFilter, type Plan, type ShuffleJoin, withDecision, withInserted } from '../plan.ts';
import { describeJoin, estimateOfSide, handOf, hasColumns, measure, nodeOf, rewriteOpenJoins } from './join-sides.ts';

/** A side below this share of a task's memory is shuffled sooner than a step is started. */
const WORTH_A_STEP = 1 / 256;
/** Each task reads the whole of the side whose keys it takes. */
const MOST_READ_BYTES = 1 << 30;
const SMALLEST_FILTER = 1 << 20;

/** Rows that cannot match are not shuffled: the keys of a join's smaller side filter the larger. */
export function dropUnmatchedRows(plan: Plan, facts: Facts): Plan {
  return rewriteOpenJoins(plan, (latest, open) => {
    const smaller = facts.canMeasure ? smallerSideOf(open, facts) : undefined;
    if (smaller === undefined) return latest;
    const larger = otherSide(smaller);
    const node = nodeOf(open, facts);
    const isWorthIt = estimateOfSide(open, larger, facts).inputBytes >= facts.joinMemory * WORTH_A_STEP;
    if (keepsUnmatched(node.type, larger) || open.filtered.includes(larger) || !isWorthIt) return latest;

    const { plan: measured, join, size } = measure(latest, open, smaller, facts);
    if (!size || !hasColumns(size, node.keys[smaller]) || size.bytes > MOST_READ_BYTES) return measured;
    if (filterBytes(size.rows) > Math.max(facts.joinMemory, SMALLEST_FILTER)) return measured;
    const filter: KeyFilter = {
      kind: 'key filter',
      id: `${join.id}-${handOf(larger)}-filter`,
      name: `${join.name}-${handOf(larger)}-filter`,
      node: join.node,
      inputs: [],
      loads: [join.inputs[smaller]],
      joinSide: larger,
      keys: size.rows,
      onlyLooks: true,
    };
    return withDecision(
      withInserted(measured, { ...join, filtered: [...join.filtered, larger] }, larger, filter),
      `Rows that cannot match are not shuffled: in ${describeJoin(join, facts)}, the keys of the ${handOf(smaller)} side filter the ${handOf(larger)}.`,
    );
  });
}

/** The side that is clearly the smaller. One that is stored already need only be no larger, as its keys are at hand. */
function smallerSideOf(join: ShuffleJoin, facts: Facts): JoinSide | undefined {
  const areMeasured = join.measured.length === 2;
  const sizeOf = (joinSide: JoinSide): number =>
    areMeasured
      ? (facts.stored.get(join.inputs[joinSide])?.rows ?? Infinity)
      : estimateOfSide(join, joinSide, facts).bytes;
  return ([RIGHT, LEFT] as const).find((joinSide) => {
    const factor = join.measured.includes(joinSide) && !areMeasured ? 1 : 2;
    return factor * sizeOf(joinSide) <= sizeOf(otherSide(joinSide));
  });
}
