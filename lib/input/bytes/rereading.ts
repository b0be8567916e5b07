import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MOST_IN_MEMORY = 2 ** 24;
const SPOOL_PREFIX = 'mrpipe-spool-';

/** Gives some bytes from their start, each time that it is called. */
export type Opener = () => AsyncIterable<Buffer>;

export interface Head {
  head: Buffer;
  /** Serves the head from memory, and goes back to the file only for more. */
  open: Opener;
}

/** Reads at least `size` bytes, unless there are fewer. */
export async function readHead(open: Opener, size: number): Promise<Head> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of open()) {
    parts.push(Buffer.from(chunk));
    if ((length += chunk.length) >= size) break;
  }
  const head = Buffer.concat(parts);
  async function* reopen(): AsyncGenerator<Buffer> {
    yield head;
    if (length < size) return;
    let skipped = 0;
    for await (const chunk of open()) {
      if (skipped + chunk.length > length) yield chunk.subarray(Math.max(0, length - skipped));
      skipped += chunk.length;
    }
  }
  return { head, open: reopen };
}

/** Lets a pipe be read again from its start. What was read is kept in memory, and past a bound in a nameless file. */
export class Recording {
  private readonly iterator: AsyncIterator<Buffer>;
  private readonly kept: (Buffer | { position: number; length: number })[] = [];
  private size = 0;
  private descriptor: number | undefined;
  private pulling: Promise<boolean> | undefined;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  async *open(): AsyncGenerator<Buffer> {
    for (let i = 0; i < this.kept.length || (await this.pull()); i++) yield this.recall(i);
  }

  /** Reads the pipe from its start for the last time, and so records no more of it. */
  async *finish(): AsyncGenerator<Buffer> {
    // A decompressor that was stopped may have asked for one more chunk.
    await this.pulling;
    for (let i = 0; i < this.kept.length; i++) yield this.recall(i);
    this.kept.length = 0;
    for (let next; !(next = await this.iterator.next()).done;) yield next.value;
  }

  async close(): Promise<void> {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    await this.iterator.return?.();
  }

  private pull(): Promise<boolean> {
    this.pulling ??= this.iterator.next().then((next) => {
      this.pulling = undefined;
      if (!next.done) this.keep(next.value);
      return !next.done;
    });
    return this.pulling;
  }

  private keep(chunk: Buffer): void {
    if (this.size < MOST_IN_MEMORY && this.descriptor === undefined) {
      this.kept.push(Buffer.from(chunk));
    } else {
      if (this.descriptor === undefined) [this.descriptor, this.size] = [openNamelessFile(), 0];
      writeFileSync(this.descriptor, chunk);
      this.kept.push({ position: this.size, length: chunk.length });
    }
    this.size += chunk.length;
  }

  private recall(index: number): Buffer {
    const entry = this.kept[index];
    if (Buffer.isBuffer(entry)) return entry;
    const chunk = Buffer.allocUnsafe(entry.length);
    readSync(this.descriptor as number, chunk, 0, entry.length, entry.position);
    return chunk;
  }
}

/** Copies a stream to a temporary file, for a format that is read out of order. */
export async function temporaryCopy(chunks: AsyncIterable<Buffer>): Promise<{ path: string; remove: () => void }> {
  const { ownedName, sweep } = await import('../../storage/leftovers.ts');
  sweep(tmpdir(), SPOOL_PREFIX);
  const path = join(tmpdir(), ownedName(SPOOL_PREFIX));
  const copy = { path, remove: (): void => rmSync(path, { force: true }) };
  const descriptor = openSync(path, 'wx', 0o600);
  try {
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
    return copy;
  } catch (error) {
    copy.remove();
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** A file that can be read out of order: the file itself if it is local, and otherwise a copy. */
export async function localCopy({
  localPath,
  open,
}: {
  localPath?: string;
  open: Opener;
}): ReturnType<typeof temporaryCopy> {
  return localPath === undefined ? temporaryCopy(open()) : { path: localPath, remove: () => {} };
}

function openNamelessFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-'));
  try {
    return openSync(join(folder, 'stdin'), 'w+');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
