import { Group } from '../../../script/groups.ts';
import { rowMaker } from '../../encoding/compiled.ts';
import { keyReader, valueOfKey } from '../../encoding/keys.ts';
import type { Row } from '../../encoding/values.ts';
import type { AggregateNode, Callback } from '../../graph/nodes.ts';
import { thrownBy } from '../faults.ts';
import { Place } from '../place.ts';
import { eachGroup, type RecordReader } from '../records.ts';
import { isStreamed, valueStreamsOf } from './layout.ts';
import { totalsFor } from './totals.ts';

/** With no key, it gives one row even of no records. */
export function aggregateReader(node: AggregateNode): RecordReader {
  const rowOf = groupReader(node);
  return (records, account, push) =>
    records || node.keys.length > 0
      ? eachGroup(records, node.keys, account, (group, place) => push(rowOf(group), place))
      : push(rowOf(undefined), new Place(account));
}

function groupReader(node: AggregateNode): (group: Group | undefined) => Row {
  const { keys, aggregations } = node;
  const totals = aggregations.map(([, each]) => totalsFor(each));
  const streams = valueStreamsOf(node);
  const merge = (states: string): void => {
    // split() would take longer than all the rest of the merge.
    for (let i = 0, from = 0; i < totals.length; i++) {
      const to = i === totals.length - 1 ? states.length : states.indexOf('\t', from);
      totals[i].merge(0, states.slice(from, to));
      from = to + 1;
    }
  };
  const results = new Array<unknown>(totals.length);
  const setTotals = (): void => {
    for (let i = 0; i < totals.length; i++) {
      const { kind } = aggregations[i][1];
      results[i] = kind === 'quantile' ? null : kind === 'countDistinct' ? 0 : totals[i].resultOf(0);
    }
  };
  const fill = (group: Group | undefined): void => {
    for (const each of totals) each.clear(1);
    if (!group || streams.length === 0) {
      if (group) for (const states of Group.rest(group)) merge(states);
      return setTotals();
    }
    for (const part of group.groups()) {
      const stream = streams[parseInt(part.key[0], 10) - 1] as string | Callback | undefined;
      if (stream === undefined) {
        for (const states of Group.rest(part)) merge(states.slice(1));
        setTotals();
        continue;
      }
      const wanted = aggregations.flatMap(([, each], i) =>
        isStreamed(each) && each.of === stream ? [{ index: i, each, count: totals[i].resultOf(0) as number }] : [],
      );
      const shares = wanted.map(({ each }) => ('share' in each ? each.share : 0));
      const { distinct, quantiles } = readValues(part, wanted[0].count, shares);
      wanted.forEach(({ index, each }, i) => (results[index] = 'share' in each ? quantiles[i] : distinct));
    }
  };
  const readKey = keyReader(keys.length);
  const make = rowMaker(
    keys,
    aggregations.map(([name]) => name),
  );
  return (group) => {
    const key = readKey(group?.key ?? []);
    try {
      fill(group);
    } catch (error) {
      throw thrownBy(node, error, rowMaker(keys)(key));
    }
    return make(key, results);
  };
}

/** Passes once over `count` sorted values. */
function readValues(sorted: Group, count: number, shares: number[]): { distinct: number; quantiles: number[] } {
  const places = shares.map((share) => share * (count - 1));
  const [below, above] = [shares.map(() => NaN), shares.map(() => NaN)];
  let [distinct, passed] = [0, 0];
  for (const value of sorted.groups()) {
    const first = passed;
    distinct++;
    for (const times of Group.rest(value)) passed += Number(times);
    for (let i = 0; i < places.length; i++) {
      const [low, high] = [Math.floor(places[i]), Math.ceil(places[i])];
      if (low >= first && low < passed) below[i] = Number(valueOfKey(value.key[0]));
      if (high >= first && high < passed) above[i] = Number(valueOfKey(value.key[0]));
    }
  }
  return { distinct, quantiles: places.map((place, i) => between(below[i], above[i], place % 1)) };
}

/** It works from the nearer end, as NumPy does, so that the two agree to the last digit. */
function between(low: number, high: number, share: number): number {
  if (low === high) return low;
  return share < 0.5 ? low + (high - low) * share : high - (high - low) * (1 - share);
}
