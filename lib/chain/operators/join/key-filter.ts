import { type JoinNode, type JoinSide, LEFT, otherSide } from '../../graph/nodes.ts';
import { type Receiver, stage, type TaskServices } from '../operator.ts';
import type { Stored } from '../store.ts';
import { eachKey, TableBuilder } from './flat-table.ts';
import { JoinKey, slotOf } from './key.ts';
import { reportJoin } from './tally.ts';

// A Bloom filter with one hash. Whole numbers that lie close together get a bit each, so for those it is exact.

const BITS_FOR_EACH_KEY = 32;
/** These are powers of two. Pages that are never written take no memory. */
const [FEWEST_BITS, MOST_BITS] = [23, 28];

export interface KeyFilterOrders {
  node: number;
  /** The side whose rows it drops. */
  joinSide: JoinSide;
  /** The size of the other side. */
  keys: number;
}

function bitsFor(keys: number): number {
  return Math.min(MOST_BITS, Math.max(FEWEST_BITS, Math.ceil(Math.log2(keys * BITS_FOR_EACH_KEY))));
}

/** The memory that a filter takes, or Infinity if there are so many keys that it would let most rows pass. */
export function filterBytes(keys: number): number {
  return keys > 2 ** MOST_BITS / 4 ? Infinity : Math.min(2 ** bitsFor(keys) / 8, 4096 * keys);
}

/** Drops rows whose key no row of `others` has, before they are stored or shuffled. */
export function keyFilter(
  node: JoinNode,
  orders: KeyFilterOrders,
  others: Iterable<Stored>,
  services: TaskServices,
  next: Receiver,
): Receiver {
  const { joinSide } = orders;
  const bits = bitsFor(orders.keys);
  const words = new Int32Array(2 ** (bits - 5));
  const otherKey = new JoinKey(node, otherSide(joinSide));
  const otherNames = [...new Set(node.keys[otherSide(joinSide)])];
  for (const stored of others) {
    const builder = new TableBuilder(otherNames, 'count' in stored ? stored.count : 1);
    builder.addStored(stored);
    eachKey(builder.seal(), node, otherSide(joinSide), otherKey, () => {
      const bit = slotOf(otherKey.hash, bits);
      words[bit >>> 5] |= 1 << bit;
    });
  }

  const key = new JoinKey(node, joinSide);
  const { push } = next;
  let dropped = 0;
  const mayMatch = (): boolean => {
    const bit = slotOf(key.hash, bits);
    return (words[bit >>> 5] & (1 << bit)) !== 0;
  };
  return stage(
    (row, place) => (key.read(row, place) && mayMatch() ? push(row, place) : void dropped++),
    next,
    () => {
      const kinds = joinSide === LEFT ? ([key.kinds, []] as const) : ([[], key.kinds] as const);
      reportJoin(node, { join: orders.node, kinds, left: joinSide === LEFT ? dropped : 0, matched: 0 }, services);
    },
  );
}
