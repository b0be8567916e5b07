import { filterBytes } from '../../operators/join/key-filter.ts';
import {
  type Facts,
  needsStep,
  type Operator,
  type Plan,
  rewriteEach,
  storeCalled,
  withDecision,
  withInserted,
} from '../plan.ts';

/** Where the tables of several joins do not fit one task together, the rows between them are stored. */
export function limitTables(plan: Plan, { joinMemory }: Facts): Plan {
  return rewriteEach(plan, (latest, operator) => {
    const own = tableBytesOf(operator);
    const before = own > 0 ? bytesHeld(latest, operator.inputs[0]) : 0;
    if (before === 0 || before + own <= joinMemory) return latest;
    return withDecision(
      withInserted(latest, operator, 0, storeCalled(`${operator.name}-before`, operator.node)),
      `A task stays within its memory: ${operator.name} runs in a later step than the joins before it.`,
    );
  });
}

function tableBytesOf(operator: Operator): number {
  if (operator.kind === 'key filter') return filterBytes(operator.keys);
  return operator.kind === 'map-side join' ? operator.tableBytes : 0;
}

/** The memory of the tables that an operator's rows have passed in their script. */
function bytesHeld(plan: Plan, id: string): number {
  const operator = plan.operators[id];
  if (operator.kind === 'store' || needsStep(operator)) return 0;
  return operator.inputs.reduce((bytes, input) => bytes + bytesHeld(plan, input), tableBytesOf(operator));
}
