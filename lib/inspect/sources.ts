import { createReadStream, statSync } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { Failure } from '../base/errors.ts';
import { decompressed } from '../codecs/codecs.ts';
import type { Run } from '../engines/engine.ts';
import { localCopy, type Opener, Recording } from '../input/bytes/rereading.ts';
import { field, type Selection } from '../input/dataset.ts';
import { type Files, filesOf, localFiles } from '../input/folders/files.ts';
import { Places } from '../input/folders/places.ts';
import type { Content, Format, Place } from '../input/format.ts';
import { formatOf, recognise } from '../input/formats.ts';
import type { Layout } from '../input/layout.ts';
import type { InputOverrides } from '../input/reading.ts';
import { refuseWorkbook } from '../input/text/foreign.ts';
import { expandInputs, type InputPattern } from '../job/input-files.ts';
import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';

/** Suits any table and needs none of its columns, so that a file can be sniffed before they are known. */
export const ANY_TABLE: Selection = {
  dataset: { name: 'data', fields: { cell: field.text() }, furtherColumns: true },
  columns: [],
};
/** Inspecting finds its files as a job would that has one input. */
export const READER = { name: 'inspect', inputs: { data: ANY_TABLE } };

/** A file, a pipe or a member of a zip. */
export interface Source {
  name: string;
  path: string;
  files: Files;
  format: Format;
  /** Set for a part of one of mrpipe's results. */
  resultColumns?: Place['resultColumns'];
  /** Its decompressed content, from the start. */
  open: Opener;
  /** The last line that is inspected. The first pass that has read enough lowers it for the others. */
  lastLine: number;
  /** A row was met past that line. */
  isCut: boolean;
  /** Where a format that seeks can read it. */
  localPath?: string;
}

type Stored = Pick<Source, 'name' | 'path' | 'files'>;

/** All that the patterns name, with each zip replaced by its members. */
export async function openSources(patterns: InputPattern[], overrides: InputOverrides, run: Run): Promise<Source[]> {
  const places = new Map<Files, Places>();

  async function open(stored: Stored): Promise<Source[]> {
    const { name, path, files } = stored;
    if (!places.has(files)) places.set(files, new Places(files, { selection: ANY_TABLE, overrides }));
    const place = await (places.get(files) as Places).of(stored);
    const { format, content } = await recognise(() => files.read(path), {
      name,
      selection: ANY_TABLE,
      overrides,
      place,
    });
    const { compression } = content;
    const source: Source = {
      ...stored,
      format,
      resultColumns: place.resultColumns,
      open: () => decompressed(files.read(path), compression, name),
      lastLine: Infinity,
      isCut: false,
    };
    if (format.readStream) return [source];
    const copy = await localCopy({ localPath: files === localFiles ? path : undefined, open: source.open });
    run.defer(() => Promise.resolve(copy.remove()));
    if (format !== formatOf({ format: 'zip' } as Layout)) return [{ ...source, localPath: copy.path }];
    return openEach(await membersOf(stored, content, copy.path, run));
  }

  async function openEach(stored: Stored[]): Promise<Source[]> {
    const sources: Source[][] = [];
    for (const each of stored) {
      run.signal.throwIfAborted();
      sources.push(await open(each));
    }
    return sources.flat();
  }

  const pipes = patterns.filter(isPipe);
  const others = patterns.filter((pattern) => !pipes.includes(pattern));
  return openEach([...(await filesAt(others, run)), ...pipes.map((pipe) => recorded(pipe, run))]);
}

async function filesAt(patterns: InputPattern[], run: Run): Promise<Stored[]> {
  const found = patterns.length > 0 ? await expandInputs(READER, patterns, run) : [];
  const remote = found.find(({ path }) => isRemote(path));
  const cluster = remote && filesOf(await storageFor(remote.path));
  return found.map(({ name, path }) =>
    cluster && isRemote(path) ? { name, path, files: cluster } : { name, path: localPath(path), files: localFiles },
  );
}

function isPipe({ pattern, open }: InputPattern): boolean {
  const stats = open || isRemote(pattern) ? undefined : statSync(pattern, { throwIfNoEntry: false });
  return open !== undefined || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
}

/** A run copies all of a pipe to a file. Here only what is read is kept, as the pipe may never end. */
function recorded({ pattern, open }: InputPattern, run: Run): Stored {
  const stream = addAbortSignal(run.signal, open?.() ?? createReadStream(pattern));
  const recording = new Recording(stream);
  run.defer(() => {
    stream.destroy();
    return recording.close();
  });
  const files: Files = {
    read: () => recording.open(),
    entries: () => undefined,
    sizes: () => Promise.resolve([]),
    // Like a member of an archive, it has no path that a sniffer could open.
    areMembers: true,
  };
  return { name: pattern, path: '/stdin', files };
}

async function membersOf({ name, path, files }: Stored, { head }: Content, copy: string, run: Run): Promise<Stored[]> {
  const { Archive } = await import('../input/zip/archive.ts');
  refuseWorkbook(head, name);
  if (files instanceof Archive)
    throw new Failure(`${name} is a zip archive inside another. Unpack the outer one first (unzip).`);
  const archive = await Archive.open(copy, name, path);
  run.defer(() => Promise.resolve(archive.close()));
  const { data, leftOut } = archive.list();
  if (data.length === 0)
    throw new Failure(`${name} is a zip archive with no data files. Check what it holds (unzip -l).`);
  if (leftOut.length > 0) run.progress.say(`Left out of ${name}, as they are no data: ${leftOut.join(', ')}.`);
  return data.map((member) => ({ name: `${name}/${member}`, path: `${path}/${member}`, files: archive }));
}
