import { appendFileSync, closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { LF } from '../../base/lines.ts';
import { type BinaryForm, BinaryCutter } from '../../engines/local/records/binary-pairs.ts';
import { readChunks } from '../../engines/local/read-split.ts';
import type { Window } from './search.ts';

const OFFSET_SIZE = 8;

/** Gives the lengths of a file's records, in batches. It may go on past the file's end. */
export type Lengths = AsyncIterable<number[]>;

/** A script's stdin, with an index of where each record ends. Both stay on disk, as a task's input can be very large. */
export class RecordFile {
  readonly count: number;
  private readonly path: string;

  private constructor(path: string, count: number) {
    this.path = path;
    this.count = count;
  }

  static async index(path: string, lengths: Lengths, signal: AbortSignal): Promise<RecordFile> {
    const { size } = statSync(path);
    let [end, count] = [0, 0];
    writeFileSync(`${path}.index`, Float64Array.of(0));
    for await (const batch of lengths) {
      signal.throwIfAborted();
      const ends = Float64Array.from(batch, (length) => (end += length)).filter((offset) => offset <= size);
      appendFileSync(`${path}.index`, Buffer.from(ends.buffer));
      count += ends.length;
      if (end >= size) break;
    }
    return new RecordFile(path, count);
  }

  /** One record, with whatever ends it. */
  at(number: number): Buffer {
    const start = this.offsetOf(number);
    return readAt(this.path, start, this.offsetOf(number + 1) - start);
  }

  /** Each chunk is valid until the next. */
  async *bytesOf({ start, end, withFirst }: Window): AsyncIterable<Buffer> {
    if (withFirst) yield this.at(0);
    let left = this.offsetOf(end) - this.offsetOf(start);
    for await (const chunk of readChunks(this.path, this.offsetOf(start))) {
      if (left <= 0) return;
      yield chunk.subarray(0, left);
      left -= chunk.length;
    }
  }

  private offsetOf(number: number): number {
    const bytes = readAt(`${this.path}.index`, number * OFFSET_SIZE, OFFSET_SIZE);
    return new Float64Array(bytes.buffer)[0];
  }
}

export async function* lineLengths(path: string): Lengths {
  let carried = 0;
  for await (const chunk of readChunks(path, 0)) {
    const lengths: number[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(LF, start) + 1) > 0; start = end) {
      lengths.push(carried + end - start);
      carried = 0;
    }
    carried += chunk.length - start;
    yield lengths;
  }
}

export async function* pairLengths(path: string, form: BinaryForm): Lengths {
  const lengths: number[] = [];
  let before: Buffer | undefined;
  let end = 0;
  const cutter = new BinaryCutter(form, {
    add(bytes, _keyStart, _keyEnd, _valueStart, valueEnd) {
      lengths.push(valueEnd - (bytes === before ? end : 0));
      [before, end] = [bytes, valueEnd];
    },
    end() {},
  });
  for await (const chunk of readChunks(path, 0)) {
    cutter.write(chunk);
    yield lengths.splice(0);
  }
  await cutter.end();
  yield lengths;
}

function readAt(path: string, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const file = openSync(path, 'r');
  try {
    readSync(file, bytes, 0, length, position);
    return bytes;
  } finally {
    closeSync(file);
  }
}
