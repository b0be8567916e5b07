import type { AggregateNode, Aggregation, Callback } from '../../graph/nodes.ts';
import { type RecordLayout, widthOf } from '../records.ts';

// A record is a group's key and then each aggregator's state. For countDistinct and quantile, each value is a record of
// its own, with the value in the key, so that the shuffle sorts them and no reducer holds them:
//
//   KEY  0  (empty)  STATE...     comes first, and tells a quantile how many values follow
//   KEY  1  VALUE    COUNT        the values of the first field that is needed so

export const STATES_TAG = 0;
const TAG_AND_VALUE = 2;

export function aggregateLayout(node: AggregateNode): RecordLayout {
  const partitionFields = widthOf(node.keys);
  const hasStreams = valueStreamsOf(node).length > 0;
  const keyFields = partitionFields + (hasStreams ? TAG_AND_VALUE : 0);
  return { keyFields, partitionFields, isSingle: node.keys.length === 0, isRowByRow: hasStreams };
}

export type Streamed = Aggregation & { of: string | Callback };

export function isStreamed(aggregation: Aggregation): aggregation is Streamed {
  return aggregation.kind === 'countDistinct' || aggregation.kind === 'quantile';
}

/** The fields or functions whose values are sent one by one. The records of the first have the tag 1, and so on. */
export function valueStreamsOf({ aggregations }: AggregateNode): (string | Callback)[] {
  return [...new Set(aggregations.flatMap(([, each]) => (isStreamed(each) ? [each.of] : [])))];
}
