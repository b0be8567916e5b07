import { RowBlock } from '../../encoding/blocks.ts';
import type { Column } from '../../encoding/column.ts';
import { decodeValue, type Row } from '../../encoding/values.ts';
import type { JoinNode, JoinSide } from '../../graph/nodes.ts';
import { notAKey } from '../faults.ts';
import type { Stored } from '../store.ts';
import { isSameKey, JoinKey, KEY_KIND, slotOf } from './key.ts';

/** What the index takes for each row at most: up to two slots, and its two links. */
export const INDEX_BYTES = 16;

export const NO_ROW = -1;

/** Gathers rows that all have the same fields. Without `names`, the first row decides those. */
export class TableBuilder {
  private rows: RowBlock | undefined;
  private readonly capacity: number;

  constructor(names: readonly string[] | undefined, capacity: number) {
    this.rows = names && new RowBlock(names, capacity);
    this.capacity = capacity;
  }

  addRow(row: unknown): void {
    (this.rows ??= new RowBlock(Object.keys(row as Row), this.capacity)).add(row);
  }

  addStored(stored: Stored): void {
    if ('json' in stored) this.addRow(decodeValue(stored.json));
    else (this.rows ??= new RowBlock(stored.names, this.capacity)).addBlock(stored);
  }

  seal(): RowBlock {
    return (this.rows ?? new RowBlock([], 0)).seal();
  }
}

/** Gives `key` the key of each row in turn, and visits those rows that can match. */
export function eachKey(
  rows: RowBlock,
  node: JoinNode,
  joinSide: JoinSide,
  key: JoinKey,
  visit: (at: number) => void,
): void {
  const names = node.keys[joinSide];
  const columns = keyColumnsOf(rows, names);
  for (let at = 0; at < rows.count; at++) {
    key.begin();
    for (let i = 0; i < columns.length; i++) {
      if (!key.set(i, columns[i]?.get(at))) throw notAKey(node, names[i], rows.rowAt(at));
    }
    if (key.canMatch) visit(at);
  }
}

function keyColumnsOf({ names, columns }: RowBlock, keys: readonly string[]): (Column | undefined)[] {
  return keys.map((name) => columns[names.indexOf(name)]);
}

/** The least of some integers, if there are any and they span fewer than `span` values. */
function leastWithin(integers: Int32Array, span: number): number | undefined {
  if (integers.length === 0) return undefined;
  let least = integers[0];
  let most = least;
  for (let i = 1; i < integers.length; i++) {
    least = Math.min(least, integers[i]);
    most = Math.max(most, integers[i]);
  }
  return most - least < span ? least : undefined;
}

/** The side of a join that a task holds, with a hash index of its keys. Links are row numbers plus 1, and 0 is none. */
export class FlatTable {
  readonly rows: RowBlock;
  /** For each field of the key, the kinds of value that it has. */
  readonly kinds: number[];
  private readonly keyColumns: Column[];
  private readonly bits: number;
  private readonly slots: Int32Array;
  /** The next row in the slot that has another key. A key's many rows do not slow the search for its neighbours. */
  private readonly otherKeys: Int32Array;
  private readonly sameKey: Int32Array;
  /** Set if the keys are integers that lie so close together that each has a slot of its own, counted from this one. */
  private readonly leastKey: number | undefined;
  private hasRepeatedKeys = false;

  constructor(rows: RowBlock, node: JoinNode, joinSide: JoinSide) {
    const key = new JoinKey(node, joinSide);
    this.rows = rows;
    this.kinds = key.kinds;
    this.keyColumns = keyColumnsOf(rows, node.keys[joinSide]) as Column[];
    this.bits = Math.max(8, 32 - Math.clz32(rows.count));
    this.slots = new Int32Array(2 ** this.bits);
    this.otherKeys = new Int32Array(rows.count);
    this.sameKey = new Int32Array(rows.count);
    const integers = this.keyColumns.length === 1 ? this.keyColumns[0]?.integers : undefined;
    this.leastKey = integers && leastWithin(integers, this.slots.length);
    if (!integers || this.leastKey === undefined) eachKey(rows, node, joinSide, key, (at) => this.index(key, at));
    else this.indexByValue(integers, this.leastKey);
    for (const column of rows.columns) column.numberTexts();
  }

  /** The first row that has a key, or `NO_ROW`. */
  find({ hash, values }: JoinKey): number {
    const { keyColumns, otherKeys, leastKey } = this;
    if (leastKey !== undefined) {
      const slot = hash - leastKey;
      return values[0] === hash && slot >= 0 && slot < this.slots.length ? this.slots[slot] - 1 : NO_ROW;
    }
    for (let at = this.slots[slotOf(hash, this.bits)] - 1; at !== NO_ROW; at = otherKeys[at] - 1) {
      let i = 0;
      while (i < keyColumns.length && isSameKey(keyColumns[i].get(at), values[i])) i++;
      if (i === keyColumns.length) return at;
    }
    return NO_ROW;
  }

  /** The next row with the same key, or `NO_ROW`. */
  after(at: number): number {
    return this.hasRepeatedKeys ? this.sameKey[at] - 1 : NO_ROW;
  }

  /** No key is compared, which saves a miss of the cache for each row, here and in `find`. */
  private indexByValue(keys: Int32Array, leastKey: number): void {
    const { slots, sameKey } = this;
    this.kinds[0] |= KEY_KIND.number;
    for (let at = keys.length - 1; at >= 0; at--) {
      const slot = keys[at] - leastKey;
      if (slots[slot] !== 0) {
        sameKey[at] = slots[slot];
        this.hasRepeatedKeys = true;
      }
      slots[slot] = at + 1;
    }
  }

  /** No 0 is written, so the links of a table whose keys are all different and close together take no memory. */
  private index(key: JoinKey, at: number): void {
    const { slots, otherKeys, sameKey } = this;
    const first = this.find(key);
    if (first === NO_ROW) {
      const slot = slotOf(key.hash, this.bits);
      if (slots[slot] !== 0) otherKeys[at] = slots[slot];
      slots[slot] = at + 1;
    } else {
      sameKey[at] = sameKey[first];
      sameKey[first] = at + 1;
      this.hasRepeatedKeys = true;
    }
  }
}
