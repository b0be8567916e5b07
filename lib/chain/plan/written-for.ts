import { describeNode } from '../graph/graph.ts';
import { callbacksOf, isAggregate } from '../graph/nodes.ts';
import type { Compiled } from './compile.ts';
import { isShuffling, type Operator } from './plan.ts';
import type { PlanStep } from './steps.ts';

/**
 * The verbs of later steps that shape a step's records, as text. A step keys its rows for the next shuffle, begins its
 * aggregators, and may drop those that a later join cannot match. Its share names those verbs only by number.
 */
export function writtenFor({ mapper, reducer }: PlanStep, { chain, knowledge: { graph } }: Compiled): string {
  const describe = (operator: Operator): unknown[] => {
    const node = graph.nodes[operator.node];
    const call = describeNode(node, true);
    if (operator.kind === 'sort') return [call, chain.columns, operator.implicit && graph.end.fields];
    if (!isAggregate(node)) return [call];
    const starts = node.aggregations.flatMap(([, each]) => ('start' in each ? each.start : []));
    return [call, ...[...callbacksOf(node), ...starts].map(String)];
  };
  const later = [...(mapper?.branches ?? []), ...(reducer?.branches ?? [])].flatMap(({ stages, sink }) => [
    ...stages.filter(({ kind }) => kind === 'key filter'),
    ...(sink && isShuffling(sink.operator) ? [sink.operator] : []),
  ]);
  return JSON.stringify(later.map(describe));
}
