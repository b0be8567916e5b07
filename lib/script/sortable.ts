const bits = new DataView(new ArrayBuffer(8));
const SIGN = 1n << 63n;
const ALL = (1n << 64n) - 1n;

/** A key field that sorts as the number does, where its digits would put 10 before 9. Negate it to sort downwards. */
export function sortable(value: number): string {
  if (typeof value === 'string') throw new TypeError(`sortable() takes a number, not ${JSON.stringify(value)}.`);
  bits.setFloat64(0, value + 0);
  const raw = bits.getBigUint64(0);
  return (raw ^ (raw & SIGN ? ALL : SIGN)).toString(16).padStart(16, '0');
}

export function fromSortable(field: string): number {
  const raw = BigInt(`0x${field}`);
  bits.setBigUint64(0, raw ^ (raw & SIGN ? SIGN : ALL));
  return bits.getFloat64(0);
}
