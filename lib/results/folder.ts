import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { Failure } from '../base/errors.ts';
import { counted, withCommas } from '../base/numbers.ts';
import { MANIFEST_FILE, SUCCESS_FILE, OMITTED_FILE } from '../protocol/folder-format.ts';
import { storageFor } from '../storage/storage-for.ts';
import { type Manifest, parseManifest } from './manifest.ts';

/** A finished output folder, local or in HDFS. */
export interface Result {
  folder: string;
  manifest: Manifest;
  /** The paths of its part files, by name. */
  parts: string[];
  /** The path of its list of what the job left out, if it has one. */
  omitted?: string;
}

export async function openResult(folder: string): Promise<Result> {
  const storage = await storageFor(folder);
  const names = await storage.entries(folder);
  const pathOf = (name: string): string => `${folder.replace(/\/+$/, '')}/${name}`;
  if (names === undefined) throw new Failure(`there is no folder ${folder}. Name the --output of a finished run.`);
  if (names.length === 0) {
    throw new Failure(`${folder} is a file or an empty folder. Name the --output folder of a finished run.`);
  }
  if (!names.includes(SUCCESS_FILE)) {
    throw new Failure(`${folder} has no ${SUCCESS_FILE}, so it is not a finished result. Run the job again.`);
  }
  if (!names.includes(MANIFEST_FILE)) {
    throw new Failure(
      `${folder} has no ${MANIFEST_FILE}, so its columns are not known. Write it with mrpipe run --output.`,
    );
  }
  const manifest = parseManifest(await text(storage.read(pathOf(MANIFEST_FILE))), pathOf(MANIFEST_FILE));
  const parts = names.filter((name) => name.startsWith('part-')).sort();
  await checkBytes(folder, manifest, parts);
  const omitted = names.includes(OMITTED_FILE) ? pathOf(OMITTED_FILE) : undefined;
  return { folder, manifest, parts: parts.map(pathOf), omitted };
}

/** This comes before any row is read, so that a reader prints nothing of a result that is not whole. */
async function checkBytes(folder: string, { size }: Manifest, parts: string[]): Promise<void> {
  if (!size) return;
  const [files] = parts.length === 0 ? [[]] : await (await storageFor(folder)).expand([folder]);
  const isPart = new Set(parts);
  const bytes = files.reduce((total, file) => total + (isPart.has(basename(file.path)) ? file.size : 0), 0);
  if (bytes !== size.bytes) throw notWhole(folder, counted(bytes, 'byte'), size.bytes);
}

export function notWhole(folder: string, found: string, recorded: number): Failure {
  return new Failure(
    `${folder} is damaged: its part files hold ${found}, and its manifest records ${withCommas(recorded)}. ` +
      'A part is missing, cut short, changed or added. Copy the folder again, or run the job again.',
  );
}
