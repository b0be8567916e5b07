import { orderedNodes } from '../../graph/needs.ts';
import { type JoinNode, keepsUnmatched } from '../../graph/nodes.ts';
import { type Facts, isShuffling, needsStep, type Operator, operatorsOf, type Plan } from '../plan.ts';

/** Changes nothing. A plan that it refuses is a fault of a rule, and would have given a wrong result. */
export function checkPlan(plan: Plan, facts: Facts): Plan {
  const operators = operatorsOf(plan);
  const read = operators.flatMap(({ inputs, loads }) => [...inputs, ...loads]);
  for (const operator of operators) {
    const readers = read.filter((id) => id === operator.id).length;
    const isShareable =
      operator.kind === 'store' ||
      (operator.kind === 'input' && !operators.some(({ inputs }) => inputs.includes(operator.id)));
    const fault =
      readers > 1 && !isShareable ? 'is read twice, and would count its rows twice' : faultOf(operator, plan, facts);
    if (fault) throw new Error(`In the plan, the ${operator.kind} ${operator.name ?? operator.id} ${fault}.`);
  }
  return plan;
}

function faultOf(operator: Operator, plan: Plan, { knowledge: { graph } }: Facts): string | undefined {
  const node = graph.nodes[operator.node];
  if (operator.kind === 'map-side join') {
    if (keepsUnmatched((node as JoinNode).type, operator.held)) return 'holds a side whose unmatched rows are wanted';
    if (orderedNodes(graph).has(node)) return 'loses an order that can be seen';
  }
  if (operator.kind === 'key filter' && keepsUnmatched((node as JoinNode).type, operator.joinSide))
    return 'drops rows that the join keeps';
  if (operator.kind === 'store' && operator.isOrdered && operator.inBlocks) return 'loses an order that can be seen';
  if (isShuffling(operator) && operator.isInTask && !isInReducer(plan, operator.inputs[0]))
    return 'has only a share of its groups';
  return undefined;
}

function isInReducer(plan: Plan, id: string): boolean {
  const operator = plan.operators[id];
  return (
    needsStep(operator) ||
    (operator.kind !== 'store' && operator.inputs.length === 1 && isInReducer(plan, operator.inputs[0]))
  );
}
