import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { DAMAGED, expandBlock } from '../../lib/codecs/snappy-block.ts';
import { WORKSPACE_SIZE } from '../../lib/codecs/workspace.ts';
import { fuzzing } from '../support/fuzz.ts';

// The room is not cleared, as a page's is not.
const ours = (packed, size) => expandBlock(packed, size, (length) => Buffer.alloc(length, 0xee));

function theirs(packed, size) {
  const content = Buffer.alloc(size);
  snappyUncompress(packed, content);
  return content;
}

function outcomeOf(expand, packed, size) {
  try {
    return expand(packed, size).toString('hex');
  } catch (error) {
    return `fault: ${error.message}`;
  }
}

const littleEndian = (value, size) => Array.from({ length: size }, (_, i) => (value >>> (8 * i)) & 0xff);

const literal = fc.record({
  bytes: fc.uint8Array({ minLength: 3, maxLength: 80, size: 'max' }),
  lengthSize: fc.nat(3),
});
const copy = fc.record({
  kind: fc.integer({ min: 1, max: 3 }),
  length: fc.integer({ min: 1, max: 64 }),
  distance: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 2047 })),
});

/** Blocks with every kind of element, which no one compressor writes. */
const blocks = fc.tuple(literal, fc.array(fc.oneof(literal, copy, copy), { size: 'medium' })).map(([first, rest]) => {
  // Neither decoder reads the size that starts a block.
  const packed = [0];
  let size = 0;
  for (const { bytes, lengthSize, kind, length, distance } of [first, ...rest]) {
    const back = Math.min(distance, size);
    if (bytes) {
      const extra = bytes.length > 60 ? lengthSize + 1 : lengthSize;
      packed.push((extra > 0 ? 59 + extra : bytes.length - 1) << 2, ...littleEndian(bytes.length - 1, extra), ...bytes);
      size += bytes.length;
    } else if (kind === 1) {
      packed.push(((back >> 8) << 5) | ((length % 8) << 2) | 1, back & 0xff);
      size += 4 + (length % 8);
    } else {
      packed.push(((length - 1) << 2) | kind, ...littleEndian(back, kind === 2 ? 2 : 4));
      size += length;
    }
  }
  return { packed: Uint8Array.from(packed), size };
});

test('a block is expanded as hyparquet expands it', () => {
  fc.assert(
    fc.property(blocks, ({ packed, size }) => ours(packed, size).equals(theirs(packed, size))),
    fuzzing(500),
  );
});

test('a spoilt, cut or missized block has the outcome that hyparquet gives it', () => {
  const damage = fc.record({
    place: fc.nat(),
    byte: fc.nat(255),
    cut: fc.constantFrom(0, 0, 0, 1, 2, 5),
    more: fc.constantFrom(0, 0, 0, -1, 1, 100_000),
  });
  fc.assert(
    fc.property(blocks, damage, ({ packed, size }, { place, byte, cut, more }) => {
      const spoilt = packed.with(place % packed.length, byte).subarray(0, Math.max(0, packed.length - cut));
      const outcome = outcomeOf(ours, spoilt, size + more);
      // hyparquet may never end on these, which the next test has.
      fc.pre(outcome !== `fault: ${DAMAGED}`);
      expect(outcome).toBe(outcomeOf(theirs, spoilt, size + more));
    }),
    fuzzing(1500),
  );
});

test.each([
  ['a length', [5, 0xfc, 0xfa, 0xff, 0xff, 0xff, 0]],
  ['a distance', [5, 0, 7, 0x0f, 0xff, 0xff, 0xff, 0xff]],
])('%s that hyparquet takes as negative is refused', (_, packed) => {
  expect(() => ours(Uint8Array.from(packed), 5)).toThrow(DAMAGED);
});

test('a false size does not take the memory that it claims', () => {
  const allocate = jest.fn((size) => Buffer.alloc(size));
  expect(() => expandBlock(Uint8Array.of(1, 0, 7), 2 ** 30, allocate)).toThrow('premature end of input');
  expect(allocate.mock.calls).toEqual([[67]]);
});

test.each([2 ** 18, WORKSPACE_SIZE])('a compressed block of %i bytes is expanded', (size) => {
  const content = Buffer.alloc(size, 'regular deposits, 1234567');
  expect(ours(snappyCompress(content), size).equals(content)).toBe(true);
});
