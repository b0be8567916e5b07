// Keys that are numbers or truth values reach the shuffle only from an input format, by way of the identity mapper.
import type { ByteBuilder } from '../base/byte-builder.ts';
import type { Writable } from './formats.ts';
import { invert, KeyOrder } from './key-order.ts';
import { WHOLE_KEY } from './key-spec.ts';
import { toStored } from './stored-writables.ts';

const INTEGERS: Writable[] = ['byte', 'short', 'int', 'long', 'vint', 'vlong'];

/** Undefined where keys of this type are in the order of their own bytes. */
export function numberOrderOf(type: Writable): Pick<KeyOrder, 'write'> | undefined {
  if (INTEGERS.includes(type)) return new KeyOrder([{ ...WHOLE_KEY, numeric: true }], Buffer.from('\t'));
  return type === 'float' || type === 'double' ? { write: writeReal } : undefined;
}

/** Java's `hashCode`. Undefined where that is the hash of the key's bytes. */
export function numberHashOf(type: Writable): ((key: Buffer) => number) | undefined {
  if (INTEGERS.includes(type)) return (key) => Number(BigInt.asIntN(32, BigInt(key.toString())));
  if (type === 'float') return (key) => toStored(type, key).readInt32BE();
  if (type === 'double') return (key) => toStored(type, key).readInt32BE(4);
  if (type === 'boolean') return (key) => (key.toString() === 'true' ? 0 : 1);
  return type === 'none' ? () => 0 : undefined;
}

// A double's bits are in the order of its size, so those of a negative one are inverted.
function writeReal(out: ByteBuilder, bytes: Buffer, start: number, end: number): void {
  const mark = out.length;
  out.add(toStored('double', bytes.subarray(start, end)));
  if (out.bytes[mark] < 0x80) out.bytes[mark] |= 0x80;
  else invert(out, mark);
}
