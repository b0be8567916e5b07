import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { ALL_TIME } from '../base/calendar.ts';
import { Failure } from '../base/errors.ts';
import { counted } from '../base/numbers.ts';
import type { Run } from '../engines/engine.ts';
import { convert } from '../input/convert.ts';
import type { FieldKind } from '../input/dataset.ts';
import { convertedLayout } from '../input/formats.ts';
import { readFile, readLines } from '../input/read.ts';
import type { Reading, RowBatch } from '../input/reading.ts';
import { formatRecord } from '../input/rows/csv.ts';
import type { CellTally } from '../input/rows/row-reader.ts';
import { FORMAT_VERSION, MANIFEST_FILE, REJECTS_FILE, SUCCESS_FILE } from '../protocol/folder-format.ts';
import type { Reject } from '../protocol/notes.ts';
import type { RowCounts } from '../results/manifest.ts';
import { Causes, describeStrictStop, overBudget } from '../script/budget.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { isRemote } from '../storage/storage.ts';
import { Cleaner } from './cleaner.ts';
import { LineFile, Parts } from './parts.ts';
import type { IngestPlan } from './plan.ts';

const REJECTS_IN_MANIFEST = 5;

export interface IngestedManifest {
  formatVersion: number;
  dataset: string;
  columns: { name: string; kind: FieldKind }[];
  /** `--from` and `--to`, where they were given. */
  options: Record<string, string>;
  inputs: { file: string; bytes: number }[];
  /** A row that is `salvaged` is both rejected and written. */
  rows: RowCounts & { salvaged: number; written: number };
  /** The first few. */
  rejects: Reject[];
}

interface Output {
  manifest: IngestedManifest;
  parts: Parts;
  rejects: LineFile;
  causes: Causes;
}

type File = IngestPlan['files'][number];

/** Fills a local folder with the plan's rows, rejects and manifest. Past the budget it is a `Failure`. */
export async function ingest(plan: IngestPlan, folder: string, run: Run): Promise<IngestedManifest> {
  const { dataset, columns, files } = plan;
  const manifest: IngestedManifest = {
    formatVersion: FORMAT_VERSION,
    dataset: dataset.name,
    columns: columns.map((name) => ({ name, kind: dataset.fields[name].kind })),
    options: plan.periodTexts,
    inputs: files.map(({ name, size }) => ({ file: name, bytes: size })),
    rows: { read: 0, filtered: 0, rejected: 0, salvaged: 0, written: 0 },
    rejects: [],
  };
  const parts = new Parts(folder, formatRecord(columns));
  const output = { manifest, parts, rejects: new LineFile(join(folder, REJECTS_FILE)), causes: new Causes() };
  for (const file of files) await ingestFile(file, plan, output, run);
  checkUnchanged(files);

  const excess = overBudget(plan.budget, manifest.rows, output.causes);
  if (excess) throw new Failure(`${excess} A column that no job needs can be left out with --columns.`);
  parts.flush();
  output.rejects.flush();
  writeFileSync(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(folder, SUCCESS_FILE), '');
  return manifest;
}

async function ingestFile(file: File, plan: IngestPlan, output: Output, run: Run): Promise<void> {
  const { rows } = output.manifest;
  const cleaner = new Cleaner(plan, file.layout.format === 'text' ? file.layout : convertedLayout(file.layout));
  const write = (line: string): void => {
    output.parts.add(line);
    rows.written++;
  };
  const tally: CellTally = {
    lines: 0,
    rows: 0,
    filtered: 0,
    reject(line, column, reason, text, cells) {
      const salvage = cells ? cleaner.salvage(cells) : { line: undefined };
      if (salvage === 'filtered') return void rows.filtered++;
      noteReject({ dataset: plan.dataset.name, file: file.name, line, column, reason, text }, plan, output);
      if (salvage.line === undefined) return;
      write(salvage.line);
      rows.salvaged++;
    },
    unsplittable() {
      throw new Error('a whole file was read as a split');
    },
  };
  const reading = { selection: plan.selection, period: ALL_TIME, overrides: plan.overrides, tally };
  for await (const batch of batchesOf(file, reading)) {
    batch.forEach((row) => {
      const line = cleaner.clean(row);
      if (line === undefined) rows.filtered++;
      else write(line);
    });
    run.progress.update(
      `${counted(rows.read + tally.rows, 'row')}, ${file.name}`,
      plan.files.indexOf(file) / plan.files.length,
    );
    // Local reads never wait, and a signal is noticed only between waits.
    await setImmediate();
    run.signal.throwIfAborted();
  }
  rows.read += tally.rows;
}

function batchesOf<Row>({ path, name, layout }: File, reading: Reading<Row>): AsyncIterable<RowBatch<Row>> {
  if (!isRemote(path)) return readFile({ path, name, layout }, reading);
  return readLines(
    convert({ path, name, layout }, reading.selection),
    { name, layout: convertedLayout(layout), start: 0 },
    reading,
  );
}

function noteReject(reject: Reject, { budget }: IngestPlan, { manifest, rejects, causes }: Output): void {
  if (budget.strict) throw new Failure(describeStrictStop(reject));
  if (manifest.rows.rejected++ < REJECTS_IN_MANIFEST) manifest.rejects.push(reject);
  rejects.add(JSON.stringify(reject));
  causes.add(reject);
}
