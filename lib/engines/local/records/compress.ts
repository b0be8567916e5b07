import { closeSync, createReadStream, createWriteStream, openSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createDeflate, createGzip } from 'node:zlib';
import type { Codec } from '../codecs.ts';
import { readChunks } from '../read-split.ts';
import { type Task, TaskFault } from '../task.ts';

// Small enough for one Snappy literal, and for a block of any of the three.
const BLOCK = 1 << 16;

/** Writes the file `plain` to `target` in a codec's format. */
export async function compress(task: Task, codec: Codec, plain: string, target: string): Promise<void> {
  if (codec === '.bz2') return bzip2(task, plain, target);
  if (codec === '.gz' || codec === '.deflate') {
    const source = createReadStream(plain).on('data', () => (task.activeAt = Date.now()));
    task.own(source);
    return pipeline(source, codec === '.gz' ? createGzip() : createDeflate(), createWriteStream(target));
  }
  task.run.workers.warn('stored', `${codec} parts are valid, but are written here without being made smaller.`);
  return pipeline(stored(codec, plain), createWriteStream(target));
}

async function bzip2(task: Task, plain: string, target: string): Promise<void> {
  const output = openSync(target, 'w');
  try {
    const [child, ending] = task.start('bzip2', ['-c', plain], { stdio: ['ignore', output, 'ignore'] });
    task.watchCpu(child);
    if ((await ending).exitCode === 0) return;
    throw new TaskFault({
      cause: 'bzip2 failed',
      advice: 'BZip2Codec output needs the bzip2 program, and room on the disk.',
    });
  } finally {
    closeSync(output);
  }
}

// Each format has a way to hold bytes as they are, and Node has an encoder for none of them.
async function* stored(codec: '.lz4' | '.snappy' | '.zst', plain: string): AsyncIterable<Buffer> {
  if (codec === '.zst') yield Buffer.from('28b52ffd0038', 'hex');
  for await (const chunk of readChunks(plain, 0, BLOCK)) {
    const { length } = chunk;
    const lead = Buffer.from(codec === '.lz4' ? lz4Literal(length) : snappyLiteral(length));
    const sizes = Buffer.alloc(codec === '.zst' ? 3 : 8);
    if (codec === '.zst') sizes.writeUIntLE(length << 3, 0, 3);
    else [length, lead.length + length].forEach((size, index) => sizes.writeUInt32BE(size, 4 * index));
    yield Buffer.concat(codec === '.zst' ? [sizes, chunk] : [sizes, lead, chunk]);
  }
  if (codec === '.zst') yield Buffer.of(1, 0, 0);
}

function lz4Literal(length: number): number[] {
  if (length < 15) return [length << 4];
  return [0xf0, ...new Array<number>(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];
}

function snappyLiteral(length: number): number[] {
  const varint = (rest: number): number[] => (rest < 0x80 ? [rest] : [rest | 0x80, ...varint(rest >> 7)]);
  return [...varint(length), 61 << 2, length - 1, (length - 1) >> 8];
}
