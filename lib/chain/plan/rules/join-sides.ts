import type { StoreSeen } from '../../../protocol/notes.ts';
import { describeKeys } from '../../graph/graph.ts';
import { type JoinNode, type JoinSide, LEFT } from '../../graph/nodes.ts';
import { type Estimate, estimateOf } from '../estimates.ts';
import {
  type Facts,
  type Plan,
  rewriteEach,
  type ShuffleJoin,
  storeCalled,
  withInserted,
  withOperators,
} from '../plan.ts';

// What the rules for joins have in common.

/** Rewrites the plan once for each join that still shuffles both sides, and that waits for no size. */
export function rewriteOpenJoins(plan: Plan, rewrite: (plan: Plan, join: ShuffleJoin) => Plan): Plan {
  return rewriteEach(plan, (latest, operator) =>
    operator.kind === 'shuffle join' && operator.waitsFor === undefined ? rewrite(latest, operator) : latest,
  );
}

export function nodeOf({ node }: Pick<ShuffleJoin, 'node'>, { knowledge }: Facts): JoinNode {
  return knowledge.graph.nodes[node] as JoinNode;
}

export function estimateOfSide(join: ShuffleJoin, joinSide: JoinSide, facts: Facts): Estimate {
  return estimateOf(nodeOf(join, facts).parents[joinSide], facts);
}

export function handOf(joinSide: JoinSide): string {
  return joinSide === LEFT ? 'left' : 'right';
}

/** Such as `join-3, the inner join on city`. */
export function describeJoin(join: Pick<ShuffleJoin, 'node' | 'name'>, facts: Facts): string {
  const node = nodeOf(join, facts);
  return `${join.name}, the ${node.type} join on ${describeKeys(node)}`;
}

export interface Measured {
  plan: Plan;
  join: ShuffleJoin;
  /** Undefined if the side's steps have yet to run. The join then waits for them. */
  size: StoreSeen | undefined;
}

/** Has a side stored, unless it is already, and gives its size. */
export function measure(given: Plan, { id }: ShuffleJoin, joinSide: JoinSide, facts: Facts): Measured {
  const joinIn = (plan: Plan): ShuffleJoin => plan.operators[id] as ShuffleJoin;
  const { name, node, inputs, filtered, measured } = joinIn(given);
  const storeName = `${name}-${handOf(joinSide)}${filtered.includes(joinSide) ? '-matching' : ''}`;
  const isStored = given.operators[inputs[joinSide]].kind === 'store';
  const plan = isStored ? given : withInserted(given, joinIn(given), joinSide, storeCalled(storeName, node));
  const store = joinIn(plan).inputs[joinSide];
  const size = facts.stored.get(store);
  const join = { ...joinIn(plan), measured: [...new Set([...measured, joinSide])], waitsFor: size ? undefined : store };
  return { plan: withOperators(plan, join), join, size };
}

/** Whether stored rows can be read as columns, among which are all those of the key. */
export function hasColumns({ rows, fields }: StoreSeen, keys: readonly string[]): boolean {
  return rows === 0 || keys.every((name) => fields?.includes(name));
}
