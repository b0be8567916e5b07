import { statSync } from 'node:fs';
import { Recording } from '../input/bytes/rereading.ts';
import { type Files, localFiles } from '../input/folders/files.ts';
import { pathPart } from '../storage/hadoop/paths.ts';
import type * as TaskClient from '../storage/hadoop/task-client.ts';
import { isRemote } from '../storage/storage.ts';

/** It brings child_process with it, which takes time that most tasks need not spend. */
function loadClient(): Promise<typeof TaskClient> {
  return import('../storage/hadoop/task-client.ts');
}

async function* catFile(path: string): AsyncGenerator<Buffer> {
  yield* (await loadClient()).catFile(path);
}

/** The file that Hadoop names to a map task, on the local disk or behind `hadoop fs`. Close it after use. */
export class TaskFile {
  readonly address: string;
  readonly isRemote: boolean;
  /** Its path in `files`. */
  readonly path: string;
  /** Its file system, for sniffing. */
  readonly files: Files;
  /** Each `hadoop fs` costs a JVM, and sniffing starts a file several times, so what was read is kept. */
  private readonly recordings = new Map<string, Recording>();

  constructor(address: string) {
    this.address = address;
    this.isRemote = isRemote(address);
    // Hadoop writes a URI with nothing percent-encoded.
    this.path = address.startsWith('file:') ? pathPart(address) : address;
    this.files = this.isRemote ? this.remoteFiles() : localFiles;
  }

  open = (): AsyncIterable<Buffer> => this.files.read(this.path);

  async size(): Promise<number> {
    return this.isRemote ? (await loadClient()).sizeOfFile(this.path) : statSync(this.path).size;
  }

  /** Reads a remote file for the last time, and so keeps no more of it. */
  readOnce(): AsyncIterable<Buffer> {
    return this.recordingOf(this.path).finish();
  }

  async close(): Promise<void> {
    for (const recording of this.recordings.values()) await recording.close();
  }

  private remoteFiles(): Files {
    let listed: ReturnType<Files['sizes']> | undefined;
    // Only the file's own folder is ever asked about.
    const sizes: Files['sizes'] = (folder) => (listed ??= loadClient().then(({ sizesIn }) => sizesIn(folder)));
    return {
      read: (path) => this.recordingOf(path).open(),
      entries: async (folder) => (await sizes(folder)).map(({ name }) => name),
      sizes,
    };
  }

  private recordingOf(path: string): Recording {
    const recording = this.recordings.get(path) ?? new Recording(catFile(path));
    this.recordings.set(path, recording);
    return recording;
  }
}
