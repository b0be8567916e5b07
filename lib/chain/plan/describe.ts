import { describeNode, type Graph } from '../graph/graph.ts';
import { handOf } from './rules/join-sides.ts';
import type { MapSideJoin, Operator, ShuffleJoin } from './plan.ts';
import type { Branch } from './share.ts';
import type { PlanStep } from './steps.ts';

/** Such as `text.flatMap().map() → groupBy(word).aggregate(n: count())`. */
export function describeBranch({ origin, stages, sink }: Branch, graph: Graph): string {
  const calls = [origin, ...stages].map((operator) => describeOperator(operator, graph));
  return `${calls.join('.')} → ${sink ? describeOperator(sink.operator, graph) : 'the result'}`;
}

function describeOperator(operator: Operator, graph: Graph): string {
  if (operator.kind === 'store') return `@${operator.id}`;
  if (operator.kind === 'key filter') return 'dropUnmatched()';
  return operator.kind === 'sort' && operator.implicit ? 'sortBy()' : describeNode(graph.nodes[operator.node], true);
}

/** The operators that a step runs, each once, in the order in which rows meet them. */
export function operatorsIn({ mapper, reducer }: PlanStep): Operator[] {
  const branches = [...(mapper?.branches ?? []), ...(reducer?.branches ?? [])];
  return [
    ...new Map(branches.flatMap(({ origin, stages }) => [origin, ...stages]).map((each) => [each.id, each])).values(),
  ];
}

/** A step's inputs and verbs in a few words, such as `sales, filter, join, aggregate`. */
export function verbsOf(step: PlanStep, { nodes }: Graph): string {
  const wordOf = (operator: Operator): string | undefined => {
    if (operator.kind === 'input') return operator.input;
    if (operator.kind === 'store') return undefined;
    if (operator.kind === 'key filter') return 'drop unmatched';
    return operator.kind === 'sort' ? 'sortBy' : nodes[operator.node].verb;
  };
  return (
    operatorsIn(step)
      .flatMap((operator) => wordOf(operator) ?? [])
      .join(', ') || 'copy'
  );
}

export function howJoined(join: ShuffleJoin | MapSideJoin): string {
  const method =
    join.kind === 'shuffle join' ? 'in the shuffle' : `in each task, holding the ${handOf(join.held)} side`;
  const filtered = join.filtered.map((joinSide) => `the ${handOf(joinSide)}`).join(' and ');
  return filtered ? `${method}, with ${filtered} filtered by key` : method;
}
