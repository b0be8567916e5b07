import { type Aggregator, aggregatorFor } from '../../../protocol/aggregate.ts';
import { integerOf, type Properties } from '../../../protocol/properties.ts';
import type { PairSink } from './pairs.ts';

/** Hadoop's `aggregate` reducer. Its combiner cannot change a result, so none is run. */
export function aggregateReducer(properties: Properties, output: PairSink): PairSink {
  const mostUnique = integerOf(properties, 'aggregate.max.num.unique.values', Infinity);
  let key = Buffer.alloc(0);
  let group: { id: string; aggregator: Aggregator } | undefined;
  const closeGroup = (): void => {
    if (!group) return;
    const pair = Buffer.from(group.id + group.aggregator.report());
    const keyEnd = Buffer.byteLength(group.id);
    output.add(pair, 0, keyEnd, keyEnd, pair.length);
  };
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      if (!group || key.compare(bytes, keyStart, keyEnd) !== 0) {
        closeGroup();
        key = Buffer.from(bytes.subarray(keyStart, keyEnd));
        group = aggregatorFor(key.toString(), mostUnique);
      }
      group.aggregator.add(bytes.toString('utf8', valueStart, valueEnd));
    },
    end() {
      closeGroup();
      return output.end();
    },
  };
}
