import { parquetWriteBuffer } from 'hyparquet-writer';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from '../../../lib/input/convert.ts';
import { convertedLayout } from '../../../lib/input/formats.ts';
import { readFile, readLines } from '../../../lib/input/read.ts';
import { inputSniffer } from '../../../lib/input/sniff.ts';
import { ALL_TIME } from '../../../lib/base/calendar.ts';
import { folderWith } from '../../support/run.ts';

const folder = folderWith();
let files = 0;

/** Each column is a schema element, with its `data` and perhaps an `encoding`. */
export function parquetBytes(columns, options = {}) {
  const elements = columns.map(({ data, encoding, ...element }) => ({ repetition_type: 'OPTIONAL', ...element }));
  return Buffer.from(
    parquetWriteBuffer({
      schema: [{ name: 'root', num_children: columns.length }, ...elements],
      columnData: columns.map(({ name, data, encoding }) => ({ name, data, encoding })),
      statistics: false,
      ...options,
    }),
  );
}

export function stored(bytes) {
  const path = join(folder, `${files++}.parquet`);
  writeFileSync(path, bytes);
  return { path, name: 'table.parquet', size: statSync(path).size };
}

async function gather(open, selection, period) {
  const [rows, rejects] = [[], []];
  const tally = { lines: 0, rows: 0, filtered: 0, reject: (...reject) => rejects.push(reject.slice(0, 4)) };
  for await (const batch of open({ selection, period, overrides: {}, tally }))
    batch.forEach((row) => rows.push({ ...row }));
  return { rows, rejects, lines: tally.lines, read: tally.rows, filtered: tally.filtered };
}

/** As the local engine reads a file, or a range of one. */
export async function readDirectly(file, selection, { period = ALL_TIME, overrides = {} } = {}) {
  const layout = await inputSniffer(selection, overrides)(file);
  return gather((reading) => readFile({ ...file, layout }, reading), selection, period);
}

/** As a cluster reads it. */
export async function readConverted(file, selection, { period = ALL_TIME, overrides = {} } = {}) {
  const layout = await inputSniffer(selection, overrides)(file);
  const piece = { name: file.name, layout: convertedLayout(layout), start: 0 };
  return gather((reading) => readLines(convert({ ...file, layout }, selection), piece, reading), selection, period);
}
