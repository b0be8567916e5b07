import { closeSync, createReadStream, openSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { chunksOf, chunksOfFile } from '../../base/descriptors.ts';
import { codeOf, Failure, messageOf } from '../../base/errors.ts';
import { codecOfFile, compressionOf, decompress } from '../../codecs/codecs.ts';
import type { Call, FsCommand } from './call.ts';
import { Item, MISSING } from './item.ts';

const KILOBYTE = 1024;
const FOLLOW_DELAY_MS = 5000;

/** The commands that print files. */
export const READING: Record<string, FsCommand> = {
  cat: { usage: '[-ignoreCrc] <src> ...', takes: [1], run: cat },
  text: { usage: '[-ignoreCrc] <src> ...', takes: [1], run: text },
  head: { usage: '<file>', takes: [1, 1], run: (call) => call.session.write(startOf(onlyFile(call))) },
  tail: { usage: '[-f] [-s <sleep interval>] <file>', takes: [1, 1], run: tail },
};

function cat(call: Call): void {
  call.forExisting(call.expand(), (item) => printFrom(call, item.file(), null));
}

async function text(call: Call): Promise<void> {
  for (const item of call.expand()) await printDecoded(call, item).catch((error: unknown) => call.report(error));
}

async function printDecoded(call: Call, item: Item): Promise<void> {
  if (!item.stats) throw item.error(MISSING);
  const path = item.file();
  const start = startOf(path);
  if (start.toString('latin1', 0, 3) === 'SEQ') return printSequenceFile(call, item, path);
  if (start.toString('latin1', 0, 4) === 'Obj\x01') throw item.error('The sandbox cannot decode an Avro file');
  const codec = compressionOf(start) === 'gzip' ? 'gzip' : codecOfFile(path);
  if (!codec || start.length < 2) return void printFrom(call, path, null);
  try {
    for await (const chunk of decompress(codec, createReadStream(path))) call.session.write(chunk);
  } catch (error) {
    throw codeOf(error) === 'EPIPE' ? error : item.error(`It is not whole ${codec} data (${messageOf(error)})`);
  }
}

async function printSequenceFile(call: Call, item: Item, path: string): Promise<void> {
  const { sequenceAsText } = await import('../../codecs/sequence/reader.ts');
  const { NotASequenceFile } = await import('../../codecs/sequence/header.ts');
  try {
    const file = { name: 'It', open: (start: number) => createReadStream(path, { start }) };
    for await (const chunk of sequenceAsText(file)) call.session.write(chunk);
  } catch (error) {
    if (error instanceof NotASequenceFile) throw item.error('It starts with SEQ, but is no sequence file. Use -cat');
    throw error instanceof Failure ? item.error(error.message) : error;
  }
}

async function tail(call: Call): Promise<void> {
  const path = onlyFile(call);
  let printed = printFrom(call, path, Math.max(0, statSync(path).size - KILOBYTE));
  while (call.has('f')) {
    await sleep(Number(call.valueOf('s')) || FOLLOW_DELAY_MS);
    printed = printFrom(call, path, printed);
  }
}

// These commands take no glob.
function onlyFile({ args: [path], fileSystems }: Call): string {
  const item = new Item(path, fileSystems.locate(path));
  if (!item.stats) throw item.error(MISSING);
  return item.file();
}

function startOf(path: string): Buffer {
  const [start = Buffer.alloc(0)] = chunksOfFile(path, KILOBYTE);
  return start;
}

/** Gives the offset at which it stopped. */
function printFrom(call: Call, path: string, from: number | null): number {
  const fd = openSync(path, 'r');
  let offset = from ?? 0;
  try {
    for (const chunk of chunksOf(fd, undefined, from)) {
      call.session.write(chunk);
      offset += chunk.length;
    }
    return offset;
  } finally {
    closeSync(fd);
  }
}
