import { JOIN_SIDES, type JoinNode } from '../../graph/nodes.ts';
import { type Facts, idOf, operatorsOf, type Plan, rewriteEach, type ShuffleJoin, withOperators } from '../plan.ts';

/** No step lists the fields of an outer join's side, where the text of the callback that makes it shows them. */
export function dropFieldLists(plan: Plan, { knowledge }: Facts): Plan {
  const { graph } = knowledge;
  return rewriteEach(plan, (latest, operator) => {
    if (operator.kind !== 'shuffle join') return latest;
    const { parents, fieldLists } = graph.nodes[operator.node] as JoinNode;
    return JOIN_SIDES.reduce((before, joinSide) => {
      const list = fieldLists[joinSide];
      if (!list || !knowledge.fieldsOf(parents[joinSide]).isCertain) return before;
      const join = before.operators[operator.id] as ShuffleJoin;
      const sides = join.sides.with(joinSide, { ...join.sides[joinSide], isListed: false });
      const loads = join.loads.filter((id) => id !== idOf(graph.numberOf(list)));
      const unlisted: ShuffleJoin = { ...join, sides: [sides[0], sides[1]], loads };
      const after = withOperators(before, unlisted);
      // The side was stored so that the list could read it too, which only matters now if something else does.
      const store = after.operators[join.inputs[joinSide]];
      const readers = operatorsOf(after).flatMap(({ inputs, loads }) => [...inputs, ...loads]);
      if (readers.filter((id) => id === store.id).length > 1) return after;
      return withOperators(after, { ...unlisted, inputs: join.inputs.with(joinSide, store.inputs[0]) });
    }, latest);
  });
}
