import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { ALL_TIME } from '../base/calendar.ts';
import { Failure } from '../base/errors.ts';
import { counted } from '../base/numbers.ts';
import type { Progress, Run } from '../engines/engine.ts';
import { withRun } from '../engines/scratch.ts';
import { convert } from '../input/convert.ts';
import type { FieldKind } from '../input/dataset.ts';
import { merged, noFindings, warningsOf } from '../input/findings.ts';
import { convertedLayout } from '../input/formats.ts';
import { readFile, readLines } from '../input/read.ts';
import type { Reading, RowBatch } from '../input/reading.ts';
import { formatRecord } from '../input/rows/csv.ts';
import type { CellTally } from '../input/rows/row-reader.ts';
import { FORMAT_VERSION, MANIFEST_FILE, REJECTS_FILE, SUCCESS_FILE } from '../protocol/folder-format.ts';
import type { Findings, Reject } from '../protocol/notes.ts';
import type { RowCounts } from '../results/manifest.ts';
import { Causes, describeStrictStop, overBudget } from '../script/budget.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { writeFolder } from '../storage/write-folder.ts';
import { Cleaner } from './cleaner.ts';
import { LineFile, Parts } from './parts.ts';
import { type IngestPlan, type IngestRequest, planIngest } from './plan.ts';

const REJECTS_IN_MANIFEST = 5;

interface IngestedManifest {
  formatVersion: number;
  dataset: string;
  columns: { name: string; kind: FieldKind }[];
  /** `--from` and `--to`, where they were given. */
  options: Record<string, string>;
  inputs: { file: string; bytes: number }[];
  /** A row that is `salvaged` is both rejected and written. */
  rows: RowCounts & { salvaged: number; written: number };
  /** The first few. All are in the rejects file. */
  rejects: Reject[];
}

export type Ingested = IngestedManifest & Pick<IngestPlan, 'leftOut'>;

interface Output {
  manifest: IngestedManifest;
  parts: Parts;
  rejects: LineFile;
  causes: Causes;
  findings?: Findings;
}

type File = IngestPlan['files'][number];

/** Turns files of any layout into one clean dataset. The folder appears only if all goes well. */
export function ingest(
  request: IngestRequest,
  context: { signal: AbortSignal; progress?: Progress },
): Promise<Ingested> {
  return withRun(context, async (run) => {
    const plan = await planIngest(request, run);
    const { output, overwrite, files, leftOut } = plan;
    const manifest = await writeFolder(output, { overwrite, inputs: files.map(({ path }) => path) }, async (draft) => {
      if (!isRemote(draft)) return fillFolder(plan, draft, run);
      const local = join(run.scratch, 'ingested');
      mkdirSync(local);
      const filled = await fillFolder(plan, local, run);
      await (await storageFor(draft)).upload(local, draft);
      return filled;
    });
    return { ...manifest, leftOut };
  });
}

/** Fills a local folder with the plan's rows, rejects and manifest. Past the budget it is a `Failure`. */
async function fillFolder(plan: IngestPlan, folder: string, run: Run): Promise<IngestedManifest> {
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
  const output: Output = { manifest, parts, rejects: new LineFile(join(folder, REJECTS_FILE)), causes: new Causes() };
  for (const file of files) await ingestFile(file, plan, output, run);
  checkUnchanged(files);

  const excess = overBudget(plan.budget, manifest.rows, output.causes);
  if (excess) throw new Failure(`${excess} A column that no job needs can be left out with --columns.`);
  for (const warning of warningsOf(dataset.name, output.findings ?? noFindings())) run.progress.say(warning);
  parts.flush();
  output.rejects.flush();
  writeFileSync(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(folder, SUCCESS_FILE), '');
  return manifest;
}

async function ingestFile(file: File, plan: IngestPlan, output: Output, run: Run): Promise<void> {
  const { rows } = output.manifest;
  const cleaner = new Cleaner(plan);
  const write = (line: string): void => {
    output.parts.add(line);
    rows.written++;
  };
  const findings: Findings[] = [];
  const tally: CellTally = {
    lines: 0,
    rows: 0,
    filtered: 0,
    findings,
    reject(line, column, reason, text, cells) {
      const salvage = cells ? cleaner.salvage(cells()) : { line: undefined };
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
    // Local reads are synchronous, so the event loop must be let run for a signal to be noticed.
    await setImmediate();
    run.signal.throwIfAborted();
  }
  rows.read += tally.rows;
  if (tally.rows > 0) output.findings = findings.reduce(merged, output.findings);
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
