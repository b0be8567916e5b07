import { lazyKernel, SLACK, WORKSPACE_SIZE } from '../../codecs/workspace.ts';
import binary from './hybrid.wat';

const WIDEST_IN_KERNEL = 25;

interface Exports {
  unpack(input: number, inputEnd: number, width: number, output: number, outputEnd: number): number;
  highest(values: number, end: number): number;
}

const loadKernel = lazyKernel<Exports>(binary);

/**
 * Fills `output` from Parquet's mix of repeated and bit-packed runs, which holds dictionary indexes and marks nulls.
 * It returns the highest value, without sign.
 *
 * On the pages of TPC-H's lineitem, `unpackRuns` takes over 5 times the CPU of hybrid.wat.
 */
export function unpackHybrid(bytes: Uint8Array, width: number, output: Int32Array): number {
  const input = output.byteLength + SLACK;
  const fits = width <= WIDEST_IN_KERNEL && input + bytes.length + SLACK <= WORKSPACE_SIZE;
  const kernel = fits ? loadKernel() : undefined;
  kernel?.workspace.set(bytes, input);
  if (kernel?.exports.unpack(input, input + bytes.length, width, 0, output.byteLength)) {
    output.set(new Int32Array(kernel.workspace.buffer, 0, output.length));
    return kernel.exports.highest(0, output.byteLength);
  }
  unpackRuns(bytes, width, output);
  let highest = 0;
  for (let i = 0; i < output.length; i++) highest = Math.max(highest, output[i] >>> 0);
  return highest;
}

/** Takes what the kernel does not, and names the faults. hyparquet's decoder branches for every byte. */
export function unpackRuns(bytes: Uint8Array, width: number, output: Int32Array): void {
  if (width > 32) throw new Error(`a run has values of ${width} bits`);
  // A word is read at each value's first byte, so the last values need room after them.
  const padded = new Uint8Array(bytes.length + 8);
  padded.set(bytes);
  const view = new DataView(padded.buffer);
  const mask = (2 ** width - 1) | 0;
  for (let at = 0, done = 0; done < output.length;) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (at >= bytes.length || shift > 28) throw new Error('a page has too few values');
      header |= (padded[at] & 0x7f) << shift;
      more = padded[at++] >= 0x80;
    }
    const isPacked = (header & 1) === 1;
    const count = Math.min((header >>> 1) * (isPacked ? 8 : 1), output.length - done);
    if (at + Math.ceil(((isPacked ? count : 1) * width) / 8) > bytes.length) throw new Error('a page ends early');
    if (isPacked) unpackBits(view, at, width, mask, output, done, done + count);
    else output.fill(view.getInt32(at, true) & mask, done, done + count);
    at += isPacked ? (header >>> 1) * width : (width + 7) >> 3;
    done += count;
  }
}

/** Whether these bits start with one run of `count` ones, as the marks of a page without nulls mostly do. */
export function isRunOfOnes(bytes: Uint8Array, count: number): boolean {
  const run: number[] = [];
  let header = 2 * count;
  for (; header >= 0x80; header >>>= 7) run.push((header & 0x7f) | 0x80);
  return [...run, header, 1].every((byte, at) => bytes[at] === byte);
}

function unpackBits(
  view: DataView,
  at: number,
  width: number,
  mask: number,
  output: Int32Array,
  from: number,
  until: number,
): void {
  for (let i = from, shift = 0; i < until; i++) {
    const low = view.getInt32(at, true) >>> shift;
    output[i] = (shift + width > 32 ? low | (view.getUint8(at + 4) << (32 - shift)) : low) & mask;
    at += (shift + width) >> 3;
    shift = (shift + width) & 7;
  }
}
