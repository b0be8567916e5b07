import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from '../../lib/input/convert.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { merged, noFindings, warningsOf } from '../../lib/input/findings.ts';
import { canCut, convertedLayout } from '../../lib/input/formats.ts';
import { readFile, readLines, readStream } from '../../lib/input/read.ts';
import { inputSniffer } from '../../lib/input/sniff.ts';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { filesAt } from '../../lib/storage/local-files.ts';
import { folderWith } from '../support/run.ts';

export const sales = dataset({
  name: 'sales',
  fields: {
    shop: field.text(),
    note: field.text({ allowEmpty: true }),
    price: field.number({ above: 0 }),
    units: field.integer(),
    day: field.date(),
  },
});
export const allSales = sales.select(['shop', 'note', 'price', 'units', 'day'], { period: 'day' });
export const HEADER = 'shop,note,price,units,day';

export const at = (iso) => Date.parse(`${iso.length > 10 ? iso : `${iso}T00:00`}Z`) / 1000;

const folder = folderWith();

export function fileOf(content) {
  const path = join(folder, 'data.csv');
  writeFileSync(path, content);
  return { path, name: 'data.csv', size: statSync(path).size };
}

/** Runs readers one after another, as the stretches of one file, and gathers all that they deliver and report. */
export async function gather(readers, { selection = allSales, period = ALL_TIME, overrides = {} } = {}) {
  const result = { rows: [], rejects: [], count: 0, filtered: 0, lines: 0, unsplittable: false };
  let findings;
  for (const reader of readers) {
    const tally = {
      lines: 0,
      rows: 0,
      filtered: 0,
      findings: [],
      reject: (line, column, reason, text) => result.rejects.push({ line: result.lines + line, column, reason, text }),
      unsplittable: () => (result.unsplittable = true),
    };
    for await (const batch of reader({ selection, period, overrides, tally })) {
      batch.forEach((row) => result.rows.push(Object.values(row)));
    }
    result.lines += tally.lines;
    result.count += tally.rows;
    result.filtered += tally.filtered;
    if (tally.rows > 0) findings = tally.findings.reduce(merged, findings);
  }
  return { ...result, warnings: warningsOf('data', findings ?? noFindings()) };
}

export const layoutOf = (content, { selection = allSales, overrides = {} } = {}) =>
  inputSniffer(selection, overrides)(fileOf(content));

export const read = (content, options) => gather([(reading) => readFile(fileOf(content), reading)], options);

/** Chunks that all share one buffer, as a script's stdin gives them. */
export async function* chunked(bytes, size) {
  const buffer = Buffer.alloc(size);
  for (let start = 0; start < bytes.length; start += size) {
    buffer.fill('#');
    yield buffer.subarray(0, bytes.copy(buffer, 0, start, start + size));
  }
}

export const readPiped = (content, size, options) =>
  gather([(reading) => readStream(chunked(Buffer.from(content), size), 'data.csv', reading)], options);

/** As the local engine reads: in splits, and again whole if one of them meets an open quote. */
export async function readInSplits(content, splitSize, options) {
  const file = fileOf(content);
  const layout = await layoutOf(content, options);
  const starts = Array.from({ length: canCut(layout) ? Math.ceil(file.size / splitSize) : 0 }, (_, i) => i * splitSize);
  const split = (start) => (reading) =>
    readFile({ ...file, layout, start, length: Math.min(splitSize, file.size - start) }, reading);
  const result = await gather(starts.map(split), options);
  if (starts.length > 0 && !result.unsplittable) return result;
  return gather(
    [(reading) => readFile({ ...file, layout: { ...layout, whole: true }, start: 0, length: file.size }, reading)],
    options,
  );
}

/** As a cluster reads a converted file: some lines a task, with no word of where they are. */
export async function readConverted(content, linesPerTask, options) {
  const layout = await layoutOf(content, options);
  const chunks = [];
  for await (const chunk of convert({ ...fileOf(content), layout }, options?.selection ?? allSales)) chunks.push(chunk);
  const lines = new TextDecoder('utf-8', { fatal: true })
    .decode(Buffer.concat(chunks))
    .split(/\r\n?|\n/)
    .slice(0, -1);
  const piece = { name: 'data.csv', layout: JSON.parse(JSON.stringify(convertedLayout(layout))), start: null };
  const tasks = [];
  for (let i = 0; i < lines.length; i += linesPerTask) {
    const bytes = Buffer.from(`${lines.slice(i, i + linesPerTask).join('\n')}\n`);
    tasks.push((reading) => readLines(chunked(bytes, 4096), piece, reading));
  }
  return gather(tasks, options);
}

/** The layout of a plain file with no header, for a test that goes round the sniffer. */
export function layoutFor({ dataset: { fields } }, changes = {}) {
  const names = Object.keys(fields);
  return {
    ...{
      format: 'text',
      compression: 'none',
      encoding: 'utf-8',
      delimiter: 'comma',
      quoting: 'double',
      decimal: 'point',
    },
    ...{ titles: [], header: null, minCells: names.length, maxCells: names.length },
    columns: Object.fromEntries(names.map((name, place) => [name, place])),
    ...changes,
  };
}

/** Sniffs and reads the files of a folder, as one input. */
export async function readFolder(files, selection, overrides = {}) {
  const sniff = inputSniffer(selection, overrides);
  const readers = [];
  for (const file of filesAt(folderWith(files))) {
    const layout = await sniff(file);
    readers.push((reading) => readFile({ ...file, layout }, reading));
  }
  return gather(readers, { selection });
}

/** A selection of all of some fields. */
export const allOf = (fields) => dataset({ name: 'data', fields }).select(Object.keys(fields));

/** Reads a file in every way that an engine does, and checks that all agree. */
export async function readEveryWay(content, options) {
  const whole = await read(content, options);
  const size = Math.ceil(content.length / 9) + 1;
  expect(await readPiped(content, size, options)).toEqual(whole);
  expect(await readInSplits(content, size, options)).toEqual(whole);
  expect(await readConverted(content, Math.ceil(whole.lines / 5), options)).toEqual(whole);
  return whole;
}
