import { text } from 'node:stream/consumers';
import type { StoredFile } from '../storage.ts';
import { hadoopClient } from './client.ts';
import { fsFailure } from './fs-failure.ts';
import { inBatches } from './fs-shell.ts';
import { literal } from './paths.ts';
import { fsSession, type Session } from './session.ts';

export type SizedFile = Pick<StoredFile, 'path' | 'size'>;

// Sniffing seldom wants more than this of a file, so a read starts with it and then grows.
const HEAD_BYTES = 128 << 10;
const LARGEST_READ = 4 << 20;
// Reading a file of this size to its end takes less time than starting a JVM for its head.
const SMALL_FILE = 16 << 20;
const BATCH = { bytes: 256 << 20, files: 500 };

/** For each small file that was listed, the heads of its batch, which are fetched when one is first wanted. */
const batches = new Map<string, () => Promise<Map<string, Buffer>>>();
let streams = 0;

/** A file's bytes. Those that the caller does not wait for are not fetched. */
export async function* readFile(path: string): AsyncGenerator<Buffer> {
  const session = await fsSession();
  if (session) return yield* readInSession(session, path);
  const head = (await batches.get(path)?.())?.get(path);
  if (head?.length) yield head;
  if (head && head.length < HEAD_BYTES) return;
  let skip = head?.length ?? 0;
  for await (const chunk of concatenated([literal(path)])) {
    if (chunk.length > skip) yield chunk.subarray(skip);
    skip = Math.max(0, skip - chunk.length);
  }
}

/** Says which files are about to be sniffed, in order, so that `hadoop fs` can give many small ones in one call. */
export function expectReads(files: readonly SizedFile[]): void {
  let held: { batch: SizedFile[]; heads: Promise<Map<string, Buffer>> }[] = [];
  for (const batch of packed(
    files.filter(({ size }) => size <= SMALL_FILE),
    BATCH,
  )) {
    const heads = (): Promise<Map<string, Buffer>> => {
      const found = held.find((each) => each.batch === batch) ?? { batch, heads: headsOf(batch) };
      // Files are sniffed a few at a time, so two batches may be in use.
      if (!held.includes(found)) held = [...held.slice(-1), found];
      return found.heads;
    };
    for (const { path } of batch) batches.set(path, heads);
  }
}

export function forgetHeads(): void {
  batches.clear();
}

/** Divides files, in order, into groups that keep within the limits. A file past them has a group to itself. */
export function packed<File extends SizedFile>(files: readonly File[], most: typeof BATCH): File[][] {
  const groups: File[][] = [];
  let bytes = Infinity;
  for (const file of files) {
    if (bytes + file.size > most.bytes || groups[groups.length - 1].length === most.files) {
      groups.push([]);
      bytes = 0;
    }
    groups[groups.length - 1].push(file);
    bytes += file.size;
  }
  return groups;
}

/** Takes the bytes of files. A file may be begun again, which voids what was added to it before. */
export interface FileSink {
  begin(path: string): void;
  add(path: string, piece: Buffer): void;
}

/**
 * Reads files with one `hadoop fs -cat`, and tells them apart by their sizes. It gives false if those no longer add up,
 * as when a log has grown since it was listed. What the sink got is then void.
 */
export async function readTogether(files: readonly SizedFile[], sink: FileSink): Promise<boolean> {
  for (const { path } of files) sink.begin(path);
  const filled = files.filter(({ size }) => size > 0);
  let [index, done] = [0, 0];
  for await (let chunk of concatenated(filled.map(({ path }) => literal(path)))) {
    while (chunk.length > 0) {
      if (index === filled.length) return false;
      const piece = chunk.subarray(0, filled[index].size - done);
      sink.add(filled[index].path, piece);
      chunk = chunk.subarray(piece.length);
      done += piece.length;
      if (done === filled[index].size) [index, done] = [index + 1, 0];
    }
  }
  return index === filled.length;
}

/** Reads files whatever their sizes are by now. With no session, it halves the list until it finds those that changed. */
export async function readApart(files: readonly SizedFile[], sink: FileSink): Promise<void> {
  const session = await fsSession();
  if (session || files.length === 1) {
    for (const { path } of files) {
      sink.begin(path);
      for await (const chunk of session ? readInSession(session, path) : concatenated([literal(path)]))
        sink.add(path, chunk);
    }
    return;
  }
  const middle = files.length >> 1;
  for (const half of [files.slice(0, middle), files.slice(middle)]) {
    if (half.length === 1 || !(await readTogether(half, sink))) await readApart(half, sink);
  }
}

/** What `hadoop fs -cat` gives for some globs. */
export async function* concatenated(globs: readonly string[]): AsyncGenerator<Buffer> {
  for (const batch of inBatches(globs)) {
    const cat = hadoopClient().start(['hadoop', 'fs', '-cat', ...batch]);
    const stderr = text(cat.stderr);
    try {
      yield* cat.stdout as AsyncIterable<Buffer>;
      if (!(await cat.ended)) throw fsFailure(await stderr);
    } finally {
      cat.stop();
    }
  }
}

async function headsOf(files: readonly SizedFile[]): Promise<Map<string, Buffer>> {
  const heads = new Map<string, Buffer>();
  const sink: FileSink = {
    begin: (path) => heads.set(path, Buffer.alloc(0)),
    add(path, piece) {
      const head = heads.get(path) as Buffer;
      if (head.length < HEAD_BYTES) heads.set(path, Buffer.concat([head, piece.subarray(0, HEAD_BYTES - head.length)]));
    },
  };
  if (!(await readTogether(files, sink))) await readApart(files, sink);
  return heads;
}

async function* readInSession(session: Session, path: string): AsyncGenerator<Buffer, void> {
  const stream = `${++streams}`;
  try {
    for (let length = HEAD_BYTES; ; length = Math.min(2 * length, LARGEST_READ)) {
      const { succeeded, stdout, stderr } = await session.ask(['read', stream, path, `${length}`]);
      if (!succeeded) throw fsFailure(stderr);
      if (stdout.length > 0) yield stdout;
      if (stdout.length < length) return;
    }
  } finally {
    // A session that has ended has closed its files.
    await session.ask(['close', stream]).catch(() => {});
  }
}
