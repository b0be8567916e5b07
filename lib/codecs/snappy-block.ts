import { snappyUncompress } from 'hyparquet/src/snappy.js';
import binary from './snappy.wat';
import { lazyKernel, SLACK, WORKSPACE_SIZE } from './workspace.ts';

/** No three bytes stand for more than 64. */
export const MOST_GROWTH = 22;
export const DAMAGED = 'its Snappy data is damaged';
const LONGEST_LITERAL_TAG = 0xfc;

interface Exports {
  expand(input: number, inputEnd: number, output: number, outputEnd: number): number;
}

const loadKernel = lazyKernel<Exports>(binary);

/**
 * Expands a block of exactly `size` bytes into what `allocate` gives, or throws.
 *
 * On the pages of TPC-H's lineitem, hyparquet's decoder takes 6 times the CPU of snappy.wat, and hysnappy 1.6 times.
 */
export function expandBlock<Bytes extends Uint8Array>(
  packed: Uint8Array,
  size: number,
  allocate: (size: number) => Bytes,
): Bytes {
  // A size that cannot be true fails in the same way with less room.
  const content = allocate(Math.min(size, MOST_GROWTH * packed.length + 1));
  const output = packed.length + SLACK;
  const outputEnd = output + content.length;
  const kernel = outputEnd + SLACK <= WORKSPACE_SIZE ? loadKernel() : undefined;
  const firstElement = packed.findIndex((byte) => byte < 0x80) + 1;
  if (!kernel || firstElement === 0) {
    snappyUncompress(packed, content);
    return content;
  }
  kernel.workspace.set(packed);
  const fault = kernel.exports.expand(firstElement, packed.length, output, outputEnd);
  if (fault >= 0) refuse(packed, content, fault);
  content.set(kernel.workspace.subarray(output, outputEnd));
  return content;
}

/** hyparquet names the fault. But it takes numbers from 2^31 up as negative, and may never end on such a length. */
function refuse(packed: Uint8Array, content: Uint8Array, fault: number): never {
  const hasHugeLength = packed[fault] === LONGEST_LITERAL_TAG && packed[fault + 4] >= 0x80;
  if (!hasHugeLength) snappyUncompress(packed, content);
  throw new Error(DAMAGED);
}
