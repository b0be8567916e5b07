import { type Facts, operatorsOf, type Plan, withOperators } from '../plan.ts';

/** Stored rows are kept in blocks of columns, unless their order is needed or a side input sorts them by their text. */
export function storeInBlocks(plan: Plan, _facts: Facts): Plan {
  const operators = operatorsOf(plan);
  const sideInputs = operators.flatMap(({ kind, loads }) => (kind === 'stage' ? loads : []));
  const stores = operators.filter((operator) => operator.kind === 'store');
  const unordered = stores.filter(({ id, isOrdered }) => !isOrdered && !sideInputs.includes(id));
  return withOperators(plan, ...unordered.map((store) => ({ ...store, inBlocks: true })));
}
