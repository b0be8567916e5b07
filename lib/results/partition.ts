import { appendFileSync, createWriteStream, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Failure, UsageError } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { escapeText } from '../protocol/escapes.ts';
import { partName, SUCCESS_FILE } from '../protocol/folder-format.ts';
import type { Result } from './folder.ts';
import { excerpt, readRows } from './rows.ts';

const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';
const LONGEST_NAME = 255;
const MOST_HELD = 16 << 20;

export interface Partitioning {
  columns: readonly string[];
  extension: string;
  /** Writes the rows of one partition, which lack the columns that its folders give. */
  format: (rows: Result) => AsyncIterable<string | Uint8Array>;
}

/** Fills `folder` with `COLUMN=VALUE` folders, as Hive and Spark read them, and returns their number. */
export async function writePartitions(
  result: Result,
  how: Partitioning,
  folder: string,
  signal: AbortSignal,
): Promise<number> {
  const { manifest } = result;
  const names = manifest.columns.map(({ name }) => name);
  for (const name of how.columns.filter((each) => !names.includes(each))) {
    throw new UsageError(
      `${result.folder} has no column "${name}".${nearest(name, names)} It has ${names.join(', ')}.`,
    );
  }
  const columns = manifest.columns.filter(({ name }) => !how.columns.includes(name));
  if (columns.length === 0) throw new UsageError('--partition-by names every column, which leaves none for the files.');

  const partitions = await spoolRows(result, how.columns, folder, signal);
  for (const partition of partitions) {
    const parts = [spoolIn(join(folder, partition))];
    const rows = { ...result, parts, manifest: { ...manifest, columns, size: undefined } };
    const file = join(folder, partition, `${partName(0)}.${how.extension}`);
    await pipeline(how.format(rows), createWriteStream(file, { flags: 'wx' }), { signal });
    rmSync(parts[0]);
  }
  writeFileSync(join(folder, SUCCESS_FILE), '');
  return partitions.size;
}

/** Rows are first gathered in a file for each partition, so that only one is ever open or being formatted. */
async function spoolRows(
  result: Result,
  by: readonly string[],
  folder: string,
  signal: AbortSignal,
): Promise<Set<string>> {
  const places = by.map((column) => result.manifest.columns.findIndex(({ name }) => name === column));
  const made = new Set<string>();
  const held = new Map<string, string>();
  let heldLength = 0;
  const flush = (): void => {
    for (const [partition, lines] of held) {
      if (!made.has(partition) && mkdirSync(join(folder, partition), { recursive: true }) === undefined) {
        throw new Failure(
          `this disk takes ${excerpt(partition)} for another partition's name, as it ignores case or accents. Export to another disk.`,
        );
      }
      made.add(partition);
      appendFileSync(spoolIn(join(folder, partition)), lines);
    }
    held.clear();
    heldLength = 0;
  };
  for await (const rows of readRows(result)) {
    for (const row of rows) {
      const partition = by.map((column, i) => folderName(column, row[places[i]])).join('/');
      const line = `${row
        .filter((_, i) => !places.includes(i))
        .map(escapeText)
        .join('\t')}\n`;
      held.set(partition, (held.get(partition) ?? '') + line);
      heldLength += line.length + 64;
    }
    signal.throwIfAborted();
    if (heldLength > MOST_HELD) flush();
  }
  flush();
  return made;
}

function spoolIn(folder: string): string {
  return join(folder, '_rows');
}

function folderName(column: string, value: string): string {
  // A first character is also escaped where readers would take the name for a hidden one, or the value for a null.
  const text = escaped(value, value === NO_VALUE || value.toUpperCase() === 'NULL');
  const name = `${escaped(column, /^[._]/.test(column))}=${value === '' ? NO_VALUE : text}`;
  if (Buffer.byteLength(name) <= LONGEST_NAME) return name;
  throw new Failure(
    `${excerpt(value)} in the column ${column} is too long for a folder's name, which takes ${LONGEST_NAME} bytes. Partition by another column.`,
  );
}

/** These are the characters that Hive escapes, with those that a shell or Windows would trip on. */
function escaped(text: string, hasOddStart: boolean): string {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  // eslint-disable-next-line no-control-regex -- control characters are among them
  const rest = text.slice(Number(hasOddStart)).replace(/[\x00-\x1f\x7f"#%'*/:=?\\{}[\]^<>|]/g, escape);
  return hasOddStart ? escape(text[0]) + rest : rest;
}
