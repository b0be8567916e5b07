import { WINDOW_CAPACITY } from '../../bytes/window.ts';
import binary from './kernel.wat';

/** The kernel takes up no further block once it has this many lines. */
export const BATCH_LINES = 2048;
const MOST_MARKS = 2 ** 16;
// One block of 64 bytes may overshoot each bound.
const SLACK = 128;
export const BATCH_CAPACITY = BATCH_LINES + SLACK;

/** A dictionary's entries are numbered below this. */
export const DICTIONARY_SIZE = 40_000;
const DICTIONARY_SLOTS_BYTES = 2 ** 17;
const DICTIONARY_BYTES = DICTIONARY_SLOTS_BYTES + 16 * DICTIONARY_SIZE;
// The index of the word that holds a dictionary's count of entries.
const COUNT = DICTIONARY_SLOTS_BYTES / 4;

interface Exports {
  index(at: number, limit: number, line: number, delimiter: number, quote: number): number;
  cells(line: number, until: number, column: number, quote: number): void;
  identify(line: number, until: number, dictionary: number): void;
  decimals(line: number, until: number, point: number, min: number, max: number, whole: number): number;
  isoTimes(line: number, until: number, keepsClock: number): number;
  metZ: WebAssembly.Global;
  longDecimal(at: number, end: number, point: number): number;
}

/** kernel.wat's functions, and views of its memory. */
export interface Kernel extends Exports {
  memory: WebAssembly.Memory;
  text: Buffer;
  marks: Int32Array;
  opens: Int32Array;
  closes: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
  entries: Int32Array;
  numbers: Float64Array;
  /** For another format's kernel to lay out. */
  spare: Uint8Array;
  /** One for each column. */
  dictionaries: Int32Array[];
}

let module: WebAssembly.Module | undefined;
let isDenied = false;
const idle: Kernel[] = [];

/**
 * A task may read thousands of files, so kernels are lent out and used again. There is none under a limit on virtual
 * memory, since V8 reserves 10 GB for a WebAssembly memory, and the slow path then reads every line.
 */
export function borrowKernel(columns: number): Kernel | undefined {
  const kernel = idle.pop();
  if (kernel && kernel.dictionaries.length >= columns) return kernel;
  try {
    return isDenied ? undefined : createKernel(columns);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    isDenied = true;
    return undefined;
  }
}

export function returnKernel(kernel: Kernel | undefined): void {
  if (kernel) idle.push(kernel);
}

function createKernel(columns: number): Kernel {
  const spareBytes = 2 ** 16 + (columns + 1) * 8 * BATCH_CAPACITY;
  let size = 16;
  const reserve = (bytes: number): number => (size += bytes) - bytes;
  const at = {
    // Pages cost nothing until a long record reaches them.
    text: reserve(WINDOW_CAPACITY + SLACK),
    marks: reserve(4 * (MOST_MARKS + SLACK)),
    opens: reserve(4 * BATCH_CAPACITY),
    closes: reserve(4 * BATCH_CAPACITY),
    starts: reserve(4 * BATCH_CAPACITY),
    ends: reserve(4 * BATCH_CAPACITY),
    entries: reserve(4 * BATCH_CAPACITY),
    numbers: reserve(8 * BATCH_CAPACITY),
    powers: reserve(8 * 20),
    ramp: reserve(32),
    closeUps: reserve(16 * 16),
    spare: reserve(spareBytes),
    dictionaries: reserve(columns * DICTIONARY_BYTES),
  };
  const all = new WebAssembly.Memory({ initial: Math.ceil(size / 2 ** 16) });
  const { buffer } = all;
  new Float64Array(buffer, at.powers).set(Array.from({ length: 20 }, (_, power) => Number(`1e${power}`)));
  new Int8Array(buffer, at.ramp).fill(-1, 16, 32);
  new Int8Array(buffer, at.closeUps).set(Array.from({ length: 256 }, (_, i) => (i % 16) - (i % 16 <= i >> 4 ? 1 : 0)));

  module ??= new WebAssembly.Module(binary);
  const memory = { all, ...at, mostMarks: MOST_MARKS, mostLines: BATCH_LINES };
  return {
    ...(new WebAssembly.Instance(module, { memory }).exports as unknown as Exports),
    memory: all,
    text: Buffer.from(buffer, at.text, WINDOW_CAPACITY),
    marks: new Int32Array(buffer, at.marks, MOST_MARKS + SLACK),
    opens: new Int32Array(buffer, at.opens, BATCH_CAPACITY),
    closes: new Int32Array(buffer, at.closes, BATCH_CAPACITY),
    starts: new Int32Array(buffer, at.starts, BATCH_CAPACITY),
    ends: new Int32Array(buffer, at.ends, BATCH_CAPACITY),
    entries: new Int32Array(buffer, at.entries, BATCH_CAPACITY),
    numbers: new Float64Array(buffer, at.numbers, BATCH_CAPACITY),
    spare: new Uint8Array(buffer, at.spare, spareBytes),
    dictionaries: Array.from(
      { length: columns },
      (_, c) => new Int32Array(buffer, at.dictionaries + c * DICTIONARY_BYTES, DICTIONARY_BYTES / 4),
    ),
  };
}

/** Numbers the distinct short cells of one column, so that each is decoded and checked once. It empties when full. */
export class Dictionary {
  private readonly kernel: Kernel;
  private readonly words: Int32Array;

  constructor(kernel: Kernel, column: number) {
    this.kernel = kernel;
    this.words = kernel.dictionaries[column];
    this.empty();
  }

  /** Sets `kernel.entries` for these slots: 0 for a long cell, and a negated number where it is newly assigned. */
  identify(from: number, until: number): void {
    if (this.words[COUNT] + BATCH_CAPACITY >= DICTIONARY_SIZE) this.empty();
    this.kernel.identify(from, until, this.words.byteOffset);
  }

  private empty(): void {
    if (this.words[COUNT] > 0) this.words.fill(0, 0, COUNT + 1);
  }
}
