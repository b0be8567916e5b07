import { counted } from '../../../base/numbers.ts';
import { orderedNodes } from '../../graph/needs.ts';
import { type JoinSide, LEFT, otherSide, RIGHT } from '../../graph/nodes.ts';
import { INDEX_BYTES } from '../../operators/join/flat-table.ts';
import {
  type Facts,
  type MapSideJoin,
  operatorsOf,
  type Plan,
  type ShuffleJoin,
  withDecision,
  withOperators,
} from '../plan.ts';
import { describeJoin, estimateOfSide, handOf, hasColumns, measure, nodeOf, rewriteOpenJoins } from './join-sides.ts';

// A small side is joined in the mapper. A join whose order can be seen keeps its shuffle, which it would need in any
// case to put its rows in that order.

/** A table takes up to this many times the size of the file that it is read from. */
const TABLE_FOR_EACH_BYTE = 4;
/** Each task parses a file of up to this share of its memory for itself, which is quicker than a step that does it once. */
const READ_BY_EACH_TASK = 1 / 16;
/** An input that is this many times too large is not stored in the hope that it has shrunk enough. */
const HOPELESS = 100;

/** Holds a side that is a small file, or else tries the side that is likely to be the smaller. */
export function holdSmallerSide(plan: Plan, facts: Facts): Plan {
  return rewriteOpenJoins(plan, (latest, join) => {
    const sides = holdableSides(join, facts);
    const file = sides.find((joinSide) => isSmallFile(latest, join, joinSide, facts));
    if (file !== undefined) {
      const tableBytes = TABLE_FOR_EACH_BYTE * estimateOfSide(join, file, facts).inputBytes;
      return hold(latest, join, file, { tableBytes }, 'which it reads from its small file', facts);
    }
    if (sides.length === 0 || isBetterFilteredFirst(join, sides, facts)) return latest;
    return tryToHold(latest, join, sides.slice(0, 1), facts);
  });
}

/** Tries each side that may be held, as the other proved too large or as its unmatched rows are now dropped. */
export function holdEitherSide(plan: Plan, facts: Facts): Plan {
  return rewriteOpenJoins(plan, (latest, join) => tryToHold(latest, join, holdableSides(join, facts), facts));
}

/** The likely smaller comes first. */
function holdableSides(join: ShuffleJoin, facts: Facts): JoinSide[] {
  const node = nodeOf(join, facts);
  if (node.type === 'full' || orderedNodes(facts.knowledge.graph).has(node)) return [];
  if (node.type !== 'inner') return [RIGHT];
  const isLeftSmaller = estimateOfSide(join, LEFT, facts).bytes < estimateOfSide(join, RIGHT, facts).bytes;
  return isLeftSmaller ? [LEFT, RIGHT] : [RIGHT, LEFT];
}

/** Only the right side can be held, it may be large, and the keys of a far smaller left side would thin it out. */
function isBetterFilteredFirst(join: ShuffleJoin, holdable: readonly JoinSide[], facts: Facts): boolean {
  const [left, right] = [estimateOfSide(join, LEFT, facts), estimateOfSide(join, RIGHT, facts)];
  const isFarSmaller = left.bytes * (left.kept < 1 ? 2 : 20) <= right.bytes;
  return !holdable.includes(LEFT) && right.inputBytes > facts.joinMemory / 2 && isFarSmaller;
}

/** Every task runs such a side's callbacks, so none of them may have the task, with which it could count or reject. */
function isSmallFile(plan: Plan, join: ShuffleJoin, joinSide: JoinSide, facts: Facts): boolean {
  const { knowledge, inputs, joinMemory, canMeasure } = facts;
  const node = nodeOf(join, facts);
  const [input, ...stages] = operatorsOf(plan, join.inputs[joinSide]);
  const isPlain = stages.every((stage) => {
    const each = knowledge.graph.nodes[stage.node];
    const hasNoTask = knowledge.callbacksOf(each).every(({ taskMembers }) => taskMembers?.size === 0);
    return stage.kind === 'stage' && ['map', 'filter', 'select'].includes(each.verb) && hasNoTask;
  });
  if (input.kind !== 'input' || !isPlain || !knowledge.isSureToHave(node.parents[joinSide], node.keys[joinSide]))
    return false;
  // Its rows are counted by the tasks that hold it, and Spark starts none for an empty file.
  if (inputs[input.input].files !== 1 || Object.values(inputs).some(({ bytes, files }) => files > 0 && bytes === 0))
    return false;
  return inputs[input.input].bytes <= joinMemory * (canMeasure ? READ_BY_EACH_TASK : 1 / TABLE_FOR_EACH_BYTE);
}

function tryToHold(plan: Plan, join: ShuffleJoin, [joinSide, ...others]: readonly JoinSide[], facts: Facts): Plan {
  if (joinSide === undefined || !facts.canMeasure) return plan;
  const isHopeless = estimateOfSide(join, joinSide, facts).bytes > HOPELESS * Math.max(facts.joinMemory, 1 << 20);
  if (isHopeless && !join.filtered.includes(joinSide)) return tryToHold(plan, join, others, facts);
  const measured = measure(plan, join, joinSide, facts);
  const { size } = measured;
  if (!size) return measured.plan;
  const tableBytes = size.bytes + INDEX_BYTES * size.rows;
  if (tableBytes > facts.joinMemory || !hasColumns(size, nodeOf(join, facts).keys[joinSide]))
    return tryToHold(measured.plan, measured.join, others, facts);
  return hold(
    measured.plan,
    measured.join,
    joinSide,
    { tableBytes, tableRows: size.rows },
    `of ${counted(size.rows, 'row')}`,
    facts,
  );
}

function hold(
  plan: Plan,
  join: ShuffleJoin,
  held: JoinSide,
  size: Pick<MapSideJoin, 'tableBytes' | 'tableRows'>,
  which: string,
  facts: Facts,
): Plan {
  const inputs = [join.inputs[otherSide(held)]];
  const operator: MapSideJoin = {
    ...join,
    ...size,
    kind: 'map-side join',
    held,
    inputs,
    loads: [join.inputs[held], ...join.loads],
  };
  return withDecision(
    withOperators(plan, operator),
    `A small side is joined in the mapper: in ${describeJoin(join, facts)}, each task holds the ${handOf(held)} side, ${which}.`,
  );
}
