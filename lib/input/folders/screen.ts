import { Failure } from '../../base/errors.ts';
import { counted } from '../../base/numbers.ts';
import { isRemote, type StoredFile } from '../../storage/storage.ts';
import type { Files } from './files.ts';

const UNFINISHED = /(?:^|\/)_temporary\//;
// What Hadoop, Spark and mrpipe write beside a job's parts, and a shell's `*` picks up with them.
const MARKERS =
  /(?:^|\/)(?:_SUCCESS|_manifest\.json|_rejects\.jsonl|_omitted\.jsonl|_(?:common_)?metadata|_(?:started|committed)_[^/]*|_(?:logs|spark_metadata)\/.*|\.[^/]*\.crc)$/s;
const TABLE_FILE = /\.(?:parquet|orc|avro|metadata\.json)$|\/_delta_log\//;
const PARTITIONS = /(?:\/(?:[^/]+=[^/]*|[\d-]+|_delta_log))+$/;

/**
 * The files of one input that are to be read. A file that is named alone always is. Of several, those of attempts that
 * never finished are left out, and so are a job's markers.
 */
export function withoutLeftovers<File extends StoredFile>(files: File[], say: (message: string) => void): File[] {
  if (files.length < 2) return files;
  const finished = files.filter(({ name }) => !UNFINISHED.test(name));
  const data = finished.filter(({ name }) => !MARKERS.test(name));
  const example = files.find(({ name }) => UNFINISHED.test(name))?.name;
  if (example !== undefined && data.length === 0) {
    throw new Failure(
      `${example} and the other inputs are under _temporary, so their job never finished. Run it again, or name one alone.`,
    );
  }
  if (example !== undefined) {
    say(
      `Left out ${counted(files.length - finished.length, 'file')} under _temporary, such as ${example}: that is unfinished output.`,
    );
  }
  return data.length > 0 ? data : finished;
}

/** Refuses the files of a table whose log says which of them count. `folders` are those that the user named. */
export async function refuseTables(
  found: Pick<StoredFile, 'path' | 'name'>[],
  folders: string[],
  files: Pick<Files, 'entries'>,
): Promise<void> {
  const roots = new Map<string, string>();
  for (const { path, name } of found.filter((file) => TABLE_FILE.test(file.path))) {
    const parent = path.replace(/\/[^/]*$/, '');
    const root = parent.replace(PARTITIONS, '').replace(/\/(?:data|metadata)$/, '');
    const candidates = [
      parent.replace(PARTITIONS, ''),
      root,
      ...folders.filter((folder) => path.startsWith(`${folder}/`)),
    ];
    // Listing is cheap on this machine, so every folder above is looked at.
    const above =
      isRemote(path) || roots.has(parent)
        ? []
        : parent.split('/').map((_, i, steps) => steps.slice(0, i + 1).join('/'));
    for (const folder of [...candidates, ...above]) if (folder !== '' && !roots.has(folder)) roots.set(folder, name);
  }
  for (const [root, name] of roots) {
    const format = await tableFormatOf(root, files);
    if (format === undefined) continue;
    throw new Failure(
      `${name} belongs to the ${format} table ${root}, which mrpipe does not read: its data files still hold rows that ` +
        'were deleted or replaced. Export the table as plain Parquet, or name one data file alone.',
    );
  }
}

async function tableFormatOf(folder: string, files: Pick<Files, 'entries'>): Promise<string | undefined> {
  const names = (await files.entries(folder)) ?? [];
  if (names.includes('_delta_log')) return 'Delta';
  if (names.includes('.hoodie')) return 'Hudi';
  const metadata = names.includes('metadata') ? await files.entries(`${folder}/metadata`) : undefined;
  return metadata?.some((name) => /\.metadata\.json(?:\.gz)?$/.test(name)) ? 'Iceberg' : undefined;
}
