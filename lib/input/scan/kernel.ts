import { WINDOW_CAPACITY } from '../bytes/window.ts';
import binary from './kernel.wat';

/** The kernel takes up no further block once it has this many lines. */
export const BATCH_LINES = 2048;
const MOST_MARKS = 2 ** 16;
// One block of 64 bytes may overshoot each bound.
const SLACK = 128;
export const BATCH_CAPACITY = BATCH_LINES + SLACK;

/** kernel.wat's functions, and views of its memory. */
export interface Kernel {
  index(at: number, limit: number, line: number, delimiter: number, quoting: number): number;
  cells(line: number, until: number, column: number, quote: number): void;
  decimals(line: number, until: number, point: number): void;
  marks: Int32Array;
  opens: Int32Array;
  closes: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
  numbers: Float64Array;
  text: Buffer;
  /** The same bytes as `text`, and some to spare after them. */
  words: DataView;
}

let module: WebAssembly.Module | undefined;
const idle: Kernel[] = [];

/** A task may read thousands of files, so kernels are lent out and used again. */
export function borrowKernel(): Kernel {
  return idle.pop() ?? createKernel();
}

export function returnKernel(kernel: Kernel): void {
  idle.push(kernel);
}

function createKernel(): Kernel {
  let size = 0;
  const reserve = (bytes: number): number => (size += bytes) - bytes;
  const at = {
    powers: reserve(8 * 32),
    marks: reserve(4 * (MOST_MARKS + SLACK)),
    opens: reserve(4 * BATCH_CAPACITY),
    closes: reserve(4 * BATCH_CAPACITY),
    starts: reserve(4 * BATCH_CAPACITY),
    ends: reserve(4 * BATCH_CAPACITY),
    numbers: reserve(8 * BATCH_CAPACITY),
    // Pages cost nothing until a long record reaches them.
    text: reserve(WINDOW_CAPACITY + SLACK),
  };
  const all = new WebAssembly.Memory({ initial: Math.ceil(size / 2 ** 16) });
  const { buffer } = all;
  new Float64Array(buffer, at.powers).set(Array.from({ length: 19 }, (_, power) => Number(`1e${power}`)));
  module ??= new WebAssembly.Module(binary);
  const memory = { all, ...at, mostMarks: MOST_MARKS, mostLines: BATCH_LINES };
  return {
    ...(new WebAssembly.Instance(module, { memory }).exports as Pick<Kernel, 'index' | 'cells' | 'decimals'>),
    marks: new Int32Array(buffer, at.marks, MOST_MARKS + SLACK),
    opens: new Int32Array(buffer, at.opens, BATCH_CAPACITY),
    closes: new Int32Array(buffer, at.closes, BATCH_CAPACITY),
    starts: new Int32Array(buffer, at.starts, BATCH_CAPACITY),
    ends: new Int32Array(buffer, at.ends, BATCH_CAPACITY),
    numbers: new Float64Array(buffer, at.numbers, BATCH_CAPACITY),
    text: Buffer.from(buffer, at.text, WINDOW_CAPACITY),
    words: new DataView(buffer, at.text),
  };
}
