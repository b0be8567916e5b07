import scanCode from './scan.wat';
import vectorsCode from './vectors.wat';

/** A byte offset in the workspace. */
export type Address = number;

/** Each is described where it is written, in vectors.wat and scan.wat. */
interface Kernels {
  lower: (a: Address, b: Address, rows: number, out: Address) => number;
  normalize: (source: Address, peak: number, rows: number, out: Address) => number;
  sketch: (source: Address, weights: Address, span: number, outRows: number, margin: number, out: Address) => void;
  dots: (x: Address, table: Address, bytes: number, list: Address, count: number, out: Address) => void;
  sift: (
    x: Address,
    table: Address,
    bytes: number,
    list: Address,
    count: number,
    scratch: Address,
    floor: number,
  ) => number;
  nextBlend: (
    a: Address,
    b: Address,
    alpha: number,
    beta: number,
    floor: number,
    index: number,
    count: number,
  ) => number;
  listCoarse: (stock: Address, pairs: Address, count: number, list: Address, floor: number) => number;
}

/** The period is cut into this many segments of days, of nearly equal length, and into eight coarse ones. */
export const FINE_SEGMENTS = 64;
const PAGE = 65_536;
const CACHE_LINE = 64;

/** The memory that the SIMD kernels work in, and how a series lies in it. */
export class Workspace {
  readonly kernels: Kernels;
  /** Rows of four values in a vector. */
  readonly rows: number;
  /** The size of a vector of singles. One of doubles takes twice that. */
  readonly bytes: number;
  /** More than rounding can move any single-precision figure of the search: docs/similarity.md derives it. */
  readonly margin: number;
  /** Where each day lies in a vector. A segment runs down one lane, so that adding rows sums four segments. */
  readonly slots: Int32Array;
  singles = new Float32Array();
  doubles = new Float64Array();
  indexes = new Int32Array();
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private used = 0;

  constructor(days: number) {
    const span = Math.ceil(days / FINE_SEGMENTS);
    this.rows = (span * FINE_SEGMENTS) / 4;
    this.bytes = this.rows * 16;
    this.margin = (4 * this.rows + 256) * 2 ** -24;
    this.slots = slotsOf(days, span);
    const load = (code: Uint8Array): WebAssembly.Exports =>
      new WebAssembly.Instance(new WebAssembly.Module(code as BufferSource), { workspace: { memory: this.memory } })
        .exports;
    this.kernels = { ...load(vectorsCode), ...load(scanCode) } as unknown as Kernels;
  }

  /** Gives zeroed room. It replaces `singles`, `doubles` and `indexes`. */
  allocate(bytes: number): Address {
    const address = this.used;
    this.used += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    const lacking = this.used - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE));
    this.singles = new Float32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
    this.indexes = new Int32Array(this.memory.buffer);
    return address;
  }

  /** Frees all that was allocated. */
  clear(): void {
    this.indexes.fill(0, 0, this.used / 4);
    this.used = 0;
  }

  /** Lays a series out as a vector of doubles. */
  write(series: Float64Array, address: Address, sign = 1): void {
    const { doubles, slots } = this;
    const first = address / 8;
    for (let day = 0; day < series.length; day++) doubles[first + slots[day]] = sign * series[day];
  }
}

// The first half of the rows holds the first four coarse segments, one in each lane, and the second half the others.
function slotsOf(days: number, span: number): Int32Array {
  const slots = new Int32Array(days);
  const finePerCoarse = FINE_SEGMENTS / 8;
  for (let fine = 0, day = 0; fine < FINE_SEGMENTS; fine++) {
    const coarse = Math.floor(fine / finePerCoarse);
    let row = ((coarse >> 2) * finePerCoarse + (fine % finePerCoarse)) * span;
    while (day * FINE_SEGMENTS < (fine + 1) * days) slots[day++] = 4 * row++ + (coarse & 3);
  }
  return slots;
}

/** One block of stocks, none of them all zero, to be tried with every pair of topics. */
export interface Screening {
  workspace: Workspace;
  stocks: readonly Float64Array[];
  topics: readonly Float64Array[];
  /** The lowest similarity that is still wanted, from -1 to 1. It may rise after each candidate. */
  cutoff: () => number;
  /** Told how many more pairs have been tried with the block, and how many triples took a pass over all their days. */
  advance: (pairs: number, fullPasses: number) => void;
}

/** Indexes of a triple that the screen could not rule out. */
export type Candidate = readonly [stock: number, topicA: number, topicB: number];
