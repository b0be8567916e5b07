import { createReadStream, readdirSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream';
import split2 from 'split2';
import { Failure, messageOf } from '../../base/errors.ts';
import { sortFiles } from '../../sort/sort.ts';

const SHOWN_LINES = 5;

/** The first key under which two results differ, and some of each one's lines for it. */
export interface Mismatch {
  key: string;
  lines: [string[], string[]];
}

/** Puts all of a folder's parts in one file, in byte order, so that it does not matter which part a line fell in. */
export async function sortParts(folder: string, file: string, signal: AbortSignal): Promise<void> {
  const parts = readdirSync(folder).filter((name) => name.startsWith('part-'));
  if (parts.length === 0) return writeFileSync(file, '');
  await sortFiles(parts, file, { cwd: folder, signal }).catch((error: unknown) => {
    throw new Failure(`cannot sort a result to compare it: ${messageOf(error)}`);
  });
}

/** Compares two files that `sortParts` wrote. */
export async function firstMismatch(
  files: [string, string],
  keyOf: (line: string) => string,
): Promise<Mismatch | undefined> {
  const readers = files.map((file) => linesOf(file)[Symbol.asyncIterator]());
  const next = async (side: number): Promise<string | undefined> =>
    (await readers[side].next()).value as string | undefined;
  try {
    for (;;) {
      const heads = [await next(0), await next(1)];
      if (heads[0] === heads[1]) {
        if (heads[0] === undefined) return undefined;
        continue;
      }
      const key = keyOf(decoded(heads.sort()[0] ?? ''));
      const first = heads[0] ?? '';
      return {
        key,
        lines: [await linesUnder(files[0], key, first, keyOf), await linesUnder(files[1], key, first, keyOf)],
      };
    }
  } finally {
    for (const reader of readers) await reader.return?.();
  }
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
