import type { JsonPath } from '../layout.ts';
import { BATCH_CAPACITY, BATCH_LINES, type Kernel } from '../text/scan/kernel.ts';
import binary from './kernel.wat';
import { DEEPEST } from './record.ts';

const NODE_WORDS = 7;
const [LENGTH, KEY, SIBLING, CHILD, BOUNDS, TAKES_CONTAINERS] = [0, 1, 2, 3, 4, 6];
// A key is compared 16 bytes at a time.
const KEY_SLACK = 16;

let module: WebAssembly.Module | undefined;

/** kernel.wat, set up to find some paths. */
export interface JsonKernel {
  /** Scans a batch of lines, and gives their number. */
  scan(at: number, limit: number): number;
  lineStarts: Int32Array;
  states: Uint8Array;
  /** For each path, where its value lies in each line. One that is missing or null is empty. */
  values: { starts: Int32Array; ends: Int32Array }[];
}

/** Lays the paths out in the spare part of a kernel's memory. Undefined if they do not fit. `areLists` says which may lead to a container. */
export function jsonKernel(
  { memory, spare }: Kernel,
  paths: readonly JsonPath[],
  areLists: readonly boolean[],
): JsonKernel | undefined {
  const { buffer } = memory;
  const sizeOf = (step: string | number): number => 4 * NODE_WORDS + Buffer.byteLength(`${step}`) + KEY_SLACK + 4;
  const needed = paths
    .flat()
    .reduce((sum: number, step) => sum + sizeOf(step), (paths.length + 1) * 8 * BATCH_CAPACITY);
  if (needed > spare.length) return undefined;
  spare.fill(0, 0, needed);
  let free = spare.byteOffset;
  const reserve = (bytes: number): number => (free += (bytes + 3) & ~3) - ((bytes + 3) & ~3);
  const at = { lineStarts: reserve(4 * BATCH_CAPACITY), states: reserve(BATCH_CAPACITY), stack: reserve(8 * DEEPEST) };
  const nodeAt = (address: number): Int32Array => new Int32Array(buffer, address, NODE_WORDS);
  const root = nodeAt(reserve(4 * NODE_WORDS));
  const nodes = new Map<string, Int32Array>();

  function childOf(parent: Int32Array, step: string | number): Int32Array {
    const name = JSON.stringify([parent.byteOffset, step]);
    if (nodes.has(name)) return nodes.get(name) as Int32Array;
    const node = nodeAt(reserve(4 * NODE_WORDS));
    const key = Buffer.from(`${step}`);
    node[LENGTH] = typeof step === 'number' ? step | (1 << 31) : key.length;
    node[KEY] = reserve(key.length + KEY_SLACK);
    new Uint8Array(buffer, node[KEY]).set(key);
    [node[SIBLING], parent[CHILD]] = [parent[CHILD], node.byteOffset];
    nodes.set(name, node);
    return node;
  }

  const ends = paths.map((path) => path.reduce(childOf, root));
  for (const node of ends) node[TAKES_CONTAINERS] = ends.every((other, i) => other !== node || areLists[i]) ? 1 : 0;
  const bounds = ends.map(
    (node) => new Int32Array(buffer, (node[BOUNDS] ||= reserve(8 * BATCH_CAPACITY)), 2 * BATCH_CAPACITY),
  );
  module ??= new WebAssembly.Module(binary);
  const imports = { memory: { all: memory, ...at, toEnds: 4 * BATCH_CAPACITY, deepest: DEEPEST } };
  const scan = new WebAssembly.Instance(module, imports).exports.scan as (...numbers: number[]) => number;
  return {
    scan(from, limit) {
      for (const both of bounds) both.fill(0);
      return scan(from, limit, BATCH_LINES, root.byteOffset);
    },
    lineStarts: new Int32Array(buffer, at.lineStarts, BATCH_CAPACITY),
    states: new Uint8Array(buffer, at.states, BATCH_CAPACITY),
    values: bounds.map((both) => ({ starts: both.subarray(0, BATCH_CAPACITY), ends: both.subarray(BATCH_CAPACITY) })),
  };
}
