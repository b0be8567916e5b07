import { createReadStream, readdirSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream';
import split2 from 'split2';
import { Failure, messageOf } from '../../base/errors.ts';
import { sortFiles } from '../../sort/sort.ts';

const SHOWN_LINES = 5;
// Rounding moves a line only a little way in the order, so its twin is not waited for beyond this many others.
const MOST_UNPAIRED = 2000;
const NUMBER = /(?<![\w.])(-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?![\w.])/i;

/** The first key under which two results differ, and some of each one's lines for it. */
export interface Mismatch {
  /** Absent for lines that have no value after their key, of which each result gives its nearest. */
  key?: string;
  lines: [string[], string[]];
}

/** A line that only one of the two results has. */
interface Unpaired {
  side: number;
  line: string;
  parts: string[];
}

/** Puts all of a folder's parts in one file, in byte order, so that it does not matter which part a line fell in. */
export async function sortParts(folder: string, file: string, signal: AbortSignal): Promise<void> {
  const parts = readdirSync(folder).filter((name) => name.startsWith('part-'));
  if (parts.length === 0) return writeFileSync(file, '');
  await sortFiles(parts, file, { cwd: folder, signal }).catch((error: unknown) => {
    throw new Failure(`cannot sort a result to compare it: ${messageOf(error)}`);
  });
}

/** Compares two files that `sortParts` wrote. With a `tolerance`, lines may differ in their numbers' last digits. */
export async function firstMismatch(
  files: [string, string],
  keyOf: (line: string) => string,
  tolerance: number,
): Promise<Mismatch | undefined> {
  const unpaired: Unpaired[] = [];
  for await (const [side, line] of linesInOnlyOne(files)) {
    const parts = line.split(NUMBER);
    const isTwin = (other: Unpaired): boolean => other.side !== side && areClose(other.parts, parts, tolerance);
    const twin = tolerance > 0 ? unpaired.findIndex(isTwin) : -1;
    if (twin >= 0) unpaired.splice(twin, 1);
    else if (unpaired.push({ side, line, parts }) > MOST_UNPAIRED) break;
  }
  if (unpaired.length === 0) return undefined;
  const [{ line, side }] = unpaired;
  const key = keyOf(decoded(line));
  // A line with commas and no tab is all key, so the other result's line for the same thing has another key.
  const others = unpaired.filter((other) => other.side !== side).map((other) => other.line);
  if (decoded(line).length <= key.length + 1 && others.length > 0) {
    const [own, other] = [[decoded(line)], [decoded(mostLike(line, others))]];
    return { lines: side === 0 ? [own, other] : [other, own] };
  }
  return { key, lines: [await linesUnder(files[0], key, line, keyOf), await linesUnder(files[1], key, line, keyOf)] };
}

async function* linesInOnlyOne(files: [string, string]): AsyncIterable<[side: number, line: string]> {
  const readers = files.map((file) => linesOf(file)[Symbol.asyncIterator]());
  const next = async (side: number): Promise<string | undefined> =>
    (await readers[side].next()).value as string | undefined;
  try {
    let [a, b] = [await next(0), await next(1)];
    while (a !== undefined || b !== undefined) {
      if (a === b) [a, b] = [await next(0), await next(1)];
      else if (a !== undefined && (b === undefined || a < b)) {
        yield [0, a];
        a = await next(0);
      } else {
        yield [1, b as string];
        b = await next(1);
      }
    }
  } finally {
    for (const reader of readers) await reader.return?.();
  }
}

/** The first of the lines that start with the most of `line`. */
function mostLike(line: string, lines: string[]): string {
  const shared = (other: string): number => {
    let length = 0;
    while (length < line.length && line[length] === other[length]) length++;
    return length;
  };
  return lines.reduce((best, other) => (shared(other) > shared(best) ? other : best));
}

// Every second part is a number. Two whole numbers must be equal, since they are usually counts or ids.
function areClose(a: string[], b: string[], tolerance: number): boolean {
  const isClose = (x: string, y: string): boolean =>
    /[.e]/i.test(x + y) &&
    Number.isFinite(Number(x) - Number(y)) &&
    Math.abs(Number(x) - Number(y)) <= tolerance * Math.max(Math.abs(Number(x)), Math.abs(Number(y)));
  return a.length === b.length && a.every((part, at) => part === b[at] || (at % 2 === 1 && isClose(part, b[at])));
}

// Where a key has many lines, those from the first difference on are the ones to see.
async function linesUnder(file: string, key: string, from: string, keyOf: (line: string) => string): Promise<string[]> {
  const kept: string[] = [];
  for await (const line of linesOf(file)) {
    if (keyOf(decoded(line)) !== key) continue;
    if (kept.length === SHOWN_LINES && kept[SHOWN_LINES - 2] >= from) break;
    if (kept.push(line) > SHOWN_LINES) kept.shift();
  }
  return kept.map(decoded);
}

// As Latin-1, so that bytes which are not UTF-8 still differ, and strings compare in byte order.
function linesOf(file: string): AsyncIterable<string> {
  async function* asText(chunks: AsyncIterable<Buffer>): AsyncIterable<string> {
    for await (const chunk of chunks) yield chunk.toString('latin1');
  }
  return pipeline(createReadStream(file), asText, split2('\n'), () => {});
}

function decoded(line: string): string {
  return Buffer.from(line, 'latin1').toString();
}
