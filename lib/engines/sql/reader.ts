import type { InputFile } from '../../job/plan.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { codecSuffixOf, lastName, pathPart } from '../../storage/hadoop/paths.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import { needsConverting, suffixFor, type Reader } from '../cluster/place-inputs.ts';
import { isPlain } from '../cluster/site.ts';
import type { Staging } from '../cluster/staging.ts';
import type { Workload } from '../engine.ts';
import type { Dialect } from './dialects.ts';
import type { Source } from './generate.ts';

type Table = Source & { folder: string };

export interface TableReader extends Reader {
  /** The table that holds a file which `placeInputs` returned. Files of one table share the object. */
  tableOf(file: InputFile): Table;
}

/** A Hive table is a folder, so each dataset is staged, or converted, into a folder of its own. */
export async function readerFor(workload: Workload, dialect: Dialect, staging: Staging): Promise<TableReader> {
  const inPlace = await readableInPlace(workload, dialect, staging);
  const numberOf = ({ dataset }: InputFile): number => Object.keys(workload.datasets).indexOf(dataset) + 1;
  const tables = new Map<string, Table>();
  return {
    name: dialect.name,
    readsInPlace: (file) => inPlace.has(file),
    opens: () => true,
    stagedName: (file, suffix, number) =>
      canStage(file.path, dialect, staging) ? `input-${numberOf(file)}/${number}${suffix}` : undefined,
    // Tasks write many files' lines together, so this is no path but the tag on each line.
    convertedPath: ({ path }, number) => (staging.isPasted || isRemote(path) ? `converted-${number}` : undefined),
    tableOf(file) {
      const table: Table = file.path.includes('/')
        ? (inPlace.get(file) ?? { kind: 'input', folder: folderOf(file.path) })
        : { kind: 'tagged', folder: `${staging.folder}/converted-${numberOf(file)}` };
      const key = `${file.dataset} ${table.folder}`;
      if (!tables.has(key)) tables.set(key, table);
      return tables.get(key) as Table;
    },
  };
}

/** Pasted SQL must copy the files itself, which only Hive can, and then not from a path with a colon. */
export function canStage(path: string, dialect: Dialect, { isPasted }: Staging): boolean {
  return !isPasted || (dialect.files !== undefined && !pathPart(path).includes(':'));
}

/** Only pasted SQL reads local files in place. A launcher links them under plain names, which is as quick. */
async function readableInPlace(workload: Workload, dialect: Dialect, staging: Staging): Promise<Map<InputFile, Table>> {
  const reachesLocalFiles = staging.isPasted && (staging.tasksRunHere || !dialect.files);
  const groups = new Map<string, InputFile[]>();
  const seen = new Set<string>();
  for (const file of workload.files) {
    if (file.isSide || needsConverting(file) || !isNamedRightly(file) || seen.has(file.path)) continue;
    if (!isRemote(file.path) && !reachesLocalFiles) continue;
    seen.add(file.path);
    const key = `${file.dataset} ${folderOf(file.path)}`;
    if (!groups.get(key)?.push(file)) groups.set(key, [file]);
  }

  const readable = new Map<InputFile, Table>();
  for (const group of groups.values()) {
    const [folder, names] = [folderOf(group[0].path), group.map(({ path }) => lastName(path))];
    if (!dialect.readsSingleFiles && !(await holdsOnly(folder, names))) continue;
    const source = { kind: 'input', folder, files: dialect.readsSingleFiles ? names : undefined } as const;
    for (const file of group) readable.set(file, source);
  }
  return readable;
}

async function holdsOnly(folder: string, names: readonly string[]): Promise<boolean> {
  if (!isPlain(folder) || isHidden(lastName(folder)) || !names.every(isPlain)) return false;
  const entries = await (await storageFor(folder)).entries(folder);
  return entries?.filter((name) => !isHidden(name)).length === names.length;
}

function isNamedRightly(file: InputFile): boolean {
  const suffix = suffixFor(file);
  const hasItsSuffix = codecSuffixOf(file.path) === suffix && file.path.endsWith(suffix);
  // Hadoop's paths cannot hold a colon, and Spark has two more names for codecs.
  return hasItsSuffix && !isHidden(lastName(file.path)) && !/:|\.(gzip|zstd)$/i.test(pathPart(file.path));
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/'));
}
