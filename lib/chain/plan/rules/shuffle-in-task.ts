import { describeNode } from '../../graph/graph.ts';
import { commonKeysOf } from '../../graph/joined-fields.ts';
import { type AggregateNode, type JoinNode, LEFT, type ReduceNode, RIGHT } from '../../graph/nodes.ts';
import { type Facts, isShuffling, type Plan, rewriteEach, withDecision, withOperators } from '../plan.ts';

/** Lists of fields. Rows that agree in all the fields of any one list are in one reducer. An empty list stands for all rows. */
type Togetherness = readonly (readonly string[])[];

/** A shuffle is not repeated: rows whose groups are already whole in a reducer are grouped, or sorted, there. */
export function shuffleInTask(plan: Plan, facts: Facts): Plan {
  return rewriteEach(plan, (latest, operator) => {
    if (!isShuffling(operator) || operator.kind === 'shuffle join') return latest;
    const node = facts.knowledge.graph.nodes[operator.node];
    const keys = operator.kind === 'sort' ? [] : (node as AggregateNode | ReduceNode).keys;
    // Few rows may still take long, and a checkpoint can keep only whole steps.
    const together = togethernessOf(latest, operator.inputs[0], facts).filter(
      (fields) => fields.length > 0 || operator.kind === 'sort' || !facts.keepsSteps,
    );
    if (!together.some((fields) => fields.every((name) => keys.includes(name)))) return latest;
    const call = operator.kind === 'sort' && operator.implicit ? "the result's sort" : describeNode(node);
    return withDecision(
      withOperators(latest, { ...operator, isInTask: true }),
      `A shuffle is not repeated: ${operator.name}, ${call}, is done in the reducer before it.`,
    );
  });
}

/** A reducer that holds a join's table has no room to spare, so rows that passed one count as scattered. */
function togethernessOf(plan: Plan, id: string, facts: Facts): Togetherness {
  const operator = plan.operators[id];
  const node = facts.knowledge.graph.nodes[operator.node];
  if (operator.kind === 'stage' && node.verb !== 'concat') {
    const origins = [...(facts.knowledge.fieldsOf(node).origins ?? [])];
    const renamed = (name: string): string | undefined => origins.find(([, from]) => from === name)?.[0];
    const lists = togethernessOf(plan, operator.inputs[0], facts).map((fields) => fields.map(renamed));
    return lists.filter((fields): fields is string[] => !fields.includes(undefined));
  }
  if (!isShuffling(operator)) return [];
  if (operator.isInTask)
    return togethernessOf(plan, operator.inputs[0], facts).filter((fields) =>
      isKept(fields, operator.kind, node as AggregateNode),
    );
  if (operator.reducers === 1) return [[]];
  if (operator.kind === 'sort') return [];
  return operator.kind === 'shuffle join' ? joinedOn(node as JoinNode) : [(node as AggregateNode | ReduceNode).keys];
}

/** Only a group's key outlasts it. */
function isKept(fields: readonly string[], kind: string, { keys }: Pick<AggregateNode, 'keys'>): boolean {
  return kind === 'sort' || fields.every((name) => keys.includes(name));
}

/** A missing side's key is null, whichever reducer its row is in. */
function joinedOn(node: JoinNode): Togetherness {
  if (node.type === 'inner') return [node.keys[LEFT], node.keys[RIGHT]];
  const isWhole = node.type !== 'full' || commonKeysOf(node).length === node.keys[LEFT].length;
  return isWhole ? [node.keys[LEFT]] : [];
}
