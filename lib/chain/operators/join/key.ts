import { fieldReader } from '../../encoding/compiled.ts';
import type { KeyValue } from '../../encoding/values.ts';
import type { JoinNode, JoinSide } from '../../graph/nodes.ts';
import { notAKey } from '../faults.ts';
import type { Place } from '../place.ts';

/** The bits that tell which kinds of value a key's field has had. Null and NaN have none. */
export const KEY_KIND = { text: 1, number: 2, boolean: 4 };

const GOLDEN = 0x9e3779b1;
const double = new Float64Array(1);
const wordsOfDouble = new Int32Array(double.buffer);

/** The key of one row after another, on one side of a join. */
export class JoinKey {
  /** Equal values are the same here: a whole number is a number where that holds it safely, and else a bigint. */
  readonly values: KeyValue[];
  /** For a single small integer it is that integer, so that rows which come in order meet a table in order. */
  hash = 0;
  /** NaN is what an empty cell reads as in a number field, so it matches as little as null does. */
  canMatch = true;
  /** Whether `values` has a number where the row has a bigint, or the other way round. */
  isRetyped = false;
  /** For each field, the kinds of value that it has had. */
  readonly kinds: number[];
  private readonly node: JoinNode;
  private readonly names: readonly string[];
  private readonly readers: ((row: unknown) => unknown)[];

  constructor(node: JoinNode, joinSide: JoinSide) {
    this.node = node;
    this.names = node.keys[joinSide];
    this.readers = this.names.map(fieldReader);
    this.values = this.names.map(() => null);
    this.kinds = this.names.map(() => 0);
  }

  /** Takes a row's key, and gives `canMatch`. */
  read(row: unknown, place: Place): boolean {
    const { readers } = this;
    this.begin();
    for (let i = 0; i < readers.length; i++) {
      if (!this.set(i, readers[i](row))) throw notAKey(this.node, this.names[i], row, place);
    }
    return this.canMatch;
  }

  begin(): void {
    this.hash = 0;
    this.canMatch = true;
    this.isRetyped = false;
  }

  /** Takes the fields in their order. False if the value cannot be a key. */
  set(index: number, value: unknown): boolean {
    if (typeof value !== 'number' || (value | 0) !== value) return this.setOther(index, value);
    this.take(index, value | 0, KEY_KIND.number, value | 0);
    return true;
  }

  private setOther(index: number, value: unknown): boolean {
    if (value === null || value !== value) {
      this.values[index] = value as KeyValue;
      this.canMatch = false;
    } else if (typeof value === 'string') this.take(index, value, KEY_KIND.text, hashOfText(value));
    else if (typeof value === 'boolean') this.take(index, value, KEY_KIND.boolean, Number(value));
    else if (typeof value === 'number' || typeof value === 'bigint') this.setNumber(index, value);
    else return false;
    return true;
  }

  private setNumber(index: number, value: number | bigint): void {
    const number = Number(value);
    const isLarge =
      typeof value === 'bigint'
        ? !Number.isSafeInteger(number)
        : Number.isInteger(value) && !Number.isSafeInteger(value);
    const common = isLarge ? BigInt(value) : number;
    this.isRetyped ||= typeof common !== typeof value;
    // Large bigints that are close to each other become the same number, so their digits are hashed.
    this.take(index, common, KEY_KIND.number, isLarge ? hashOfText(String(common)) : hashOfNumber(number));
  }

  private take(index: number, value: KeyValue, kind: number, hash: number): void {
    this.values[index] = value;
    this.kinds[index] |= kind;
    this.hash = (Math.imul(this.hash, GOLDEN) + hash) | 0;
  }
}

/** Whether a value of a row equals one of a `JoinKey`. */
export function isSameKey(own: unknown, common: KeyValue): boolean {
  if (own === common) return true;
  // `==` compares a number with a bigint exactly.
  return typeof own !== typeof common && isNumeric(own) && isNumeric(common) && own == common;
}

/** One of 2^bits slots for a hash. Neighbouring hashes get neighbouring slots, and distant ones are scattered. */
export function slotOf(hash: number, bits: number): number {
  return (hash + (Math.imul(hash >>> bits, GOLDEN) >>> (32 - bits))) & ((1 << bits) - 1);
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function hashOfNumber(value: number): number {
  if ((value | 0) === value) return value;
  double[0] = value;
  const mixed = Math.imul(wordsOfDouble[0] ^ Math.imul(wordsOfDouble[1], GOLDEN), GOLDEN);
  return mixed ^ (mixed >>> 15);
}

function hashOfText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193) + 1;
  return hash | 0;
}
