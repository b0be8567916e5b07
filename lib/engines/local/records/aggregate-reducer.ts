import { type Aggregator, aggregatorFor } from '../../../hadoop/aggregate.ts';
import { integerOf, type Properties } from '../../../hadoop/properties.ts';
import type { PairSink } from './pairs.ts';

/** Hadoop's `aggregate`. As a combiner it keeps whole keys, and knows no limit on unique values. */
export function aggregateReducer(role: 'combiner' | 'reducer', properties: Properties, output: PairSink): PairSink {
  const mostUnique = role === 'reducer' ? integerOf(properties, 'aggregate.max.num.unique.values', Infinity) : Infinity;
  let key = Buffer.alloc(0);
  let group: { id: string; aggregator: Aggregator } | undefined;
  const closeGroup = (): void => {
    if (!group) return;
    const { id, aggregator } = group;
    const name = role === 'reducer' ? id : key.toString();
    const keyEnd = Buffer.byteLength(name);
    for (const value of (role === 'combiner' && aggregator.partials?.()) || [aggregator.report()]) {
      const pair = Buffer.from(name + value);
      output.add(pair, 0, keyEnd, keyEnd, pair.length);
    }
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
