import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Failure } from '../../base/errors.ts';
import { CR, LF, LONGEST_LINE } from '../../base/lines.ts';
import type { Encoding } from '../layout.ts';
import { isNarrow, narrowed } from './encoding.ts';
import { lineTooLong, type Source } from './window.ts';

/** Each chunk is used up before the next is asked for, so whatever makes them may reuse its buffer. */
export function chunkSource(chunks: AsyncIterable<Buffer>): Source {
  const iterator = chunks[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  return {
    async read(target, offset, most) {
      while (rest.length === 0) {
        const next = await iterator.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = rest.copy(target, offset, 0, Math.min(most, rest.length));
      rest = rest.subarray(count);
      return count;
    },
    async drain() {
      while (!(await iterator.next()).done);
    },
    close: async () => void (await iterator.return?.()),
  };
}

interface LocalRange {
  path: string;
  name: string;
  start?: number;
  length?: number;
}

/** The lines that Hadoop gives a split of a local file: those that start after `start` and no later than its end. */
export function fileSource({ path, name, start = 0, length }: LocalRange): Source {
  const descriptor = openSync(path, 'r');
  const cutShort = (): Failure =>
    new Failure(`${name} got shorter while it was being read. Run again once it is complete.`);
  try {
    const { size } = fstatSync(descriptor);
    if (start + (length ?? 0) > size) throw cutShort();
    let position = start === 0 ? 0 : lineStartAfter(descriptor, start, size, name);
    const end = length === undefined ? size : lineStartAfter(descriptor, start + length, size, name);
    return {
      read(target, offset, most) {
        if (position >= end) return 0;
        const count = readSync(descriptor, target, offset, Math.min(most, end - position), position);
        if (count === 0) throw cutShort();
        position += count;
        return count;
      },
      close: () => closeSync(descriptor),
    };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** Like `fileSource`, for a file whose text may have to be turned into UTF-8. */
export function textSource(range: LocalRange, encoding: Encoding): Source {
  const open = (): Source => fileSource(range);
  return isNarrow(encoding) ? open() : chunkSource(narrowed(chunksOf(open), encoding, range.name));
}

/** A source's bytes, in a buffer that each chunk reuses. */
export async function* chunksOf(open: () => Source): AsyncGenerator<Buffer> {
  const source = open();
  const buffer = Buffer.allocUnsafe(2 ** 18);
  try {
    for (let count; (count = await source.read(buffer, 0, buffer.length)) > 0;) yield buffer.subarray(0, count);
  } finally {
    await source.close();
  }
}

// This seeks to one line end, so it does not use a line reader, which would cut every line from the start.
function lineStartAfter(descriptor: number, offset: number, size: number, name: string): number {
  const step = 2 ** 14;
  // One byte more is read, to see the LF after a CR.
  const buffer = Buffer.allocUnsafe(step + 1);
  for (let at = offset; at < size; at += step) {
    if (at - offset > LONGEST_LINE) throw lineTooLong(name);
    const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, at));
    const ends = [bytes.indexOf(LF), bytes.indexOf(CR)].filter((index) => index >= 0 && index < step);
    if (ends.length === 0) continue;
    const end = Math.min(...ends);
    return Math.min(size, at + end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
  }
  return size;
}
