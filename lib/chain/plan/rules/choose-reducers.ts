import { orderSourceOf } from '../../graph/nodes.ts';
import { type Facts, isShuffling, type Plan, rewriteEach, withOperators } from '../plan.ts';
import { layoutOf } from '../steps.ts';

/** Gives each shuffle its number of reducers. */
export function chooseReducers(plan: Plan, { knowledge: { graph }, reducers, isPasted }: Facts): Plan {
  const last = orderSourceOf(graph.end);
  // With one reducer, these need no further step to be put in order.
  const sorted = graph.nodes.flatMap((node) => (node.verb === 'sortBy' ? [orderSourceOf(node.parents[0])] : []));
  return rewriteEach(plan, (latest, operator) => {
    if (!isShuffling(operator)) return latest;
    const node = graph.nodes[operator.node];
    const { isSingle, isRowByRow } = layoutOf(operator, graph);
    // Pasted commands leave no manifest, by which several sorted parts could be merged.
    const isPastedSort = isPasted && node === last && node.verb === 'sortBy';
    const isLight = !isRowByRow && [last, ...sorted].some((each) => each === node);
    return withOperators(latest, {
      ...operator,
      reducers: isSingle || isPastedSort ? 1 : isLight ? reducers.light : reducers.heavy,
    });
  });
}
