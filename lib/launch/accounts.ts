import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { merged, noFindings, warningsOf } from '../input/findings.ts';
import { Doubts } from '../protocol/doubts.ts';
import type { Plan } from '../job/plan.ts';
import type { Findings, Note, Reject, InputSplit } from '../protocol/notes.ts';
import type { RowCounts } from '../results/manifest.ts';
import { SortedSpool } from './sorted-spool.ts';

export interface Omission {
  name: string;
  reason: string;
}

type FileOf = Pick<InputSplit, 'dataset' | 'file'>;

/** Adds up the notes of every task of a job. */
export class Accounts {
  readonly rows = new Map<string, RowCounts>();
  readonly counters = new Map<string, number>();
  readonly measures = new Map<string, number>();
  /** The names of files that could not be read in splits. If there are any, nothing else here can be trusted. */
  readonly unsplittable = new Set<string>();
  readonly doubts = new Doubts();
  /** What the tasks wrote of the result, which its part files must hold. */
  readonly resultSize = { rows: 0, bytes: 0 };
  private readonly rejected: SortedSpool<Reject & InputSplit>;
  private readonly omitted: SortedSpool<Omission>;
  /** For each file, its splits, each once. */
  private readonly splits = new Map<string, Map<string, { start: number; end?: number; lines: number }>>();
  /** By dataset. */
  private readonly findings = new Map<string, Findings>();
  private readonly names: Map<string, string>;

  constructor({ files }: Plan, scratch: string) {
    const folder = mkdtempSync(join(scratch, 'notes-'));
    this.rejected = new SortedSpool(join(folder, 'rejected'));
    this.omitted = new SortedSpool(join(folder, 'omitted'));
    // A script that was given a path on its command line knows the file by that.
    this.names = new Map(files.map(({ path, name }) => [path, name]));
    for (const { dataset } of files) this.rows.set(dataset, { read: 0, filtered: 0, rejected: 0 });
  }

  add(given: Note): void {
    const note = 'file' in given ? { ...given, file: this.names.get(given.file) ?? given.file } : given;
    if (note.kind === 'read') this.addSplit(note);
    else if (note.kind === 'reject')
      this.rejected.add([note.dataset, note.file, note.start ?? 0, note.line ?? 0], note);
    else if (note.kind === 'omitted') this.omitted.add([note.name], { name: note.name, reason: note.reason });
    else if (note.kind === 'unsplittable') this.unsplittable.add(note.file);
    else if (note.kind === 'doubt') this.doubts.add(note);
    else if (note.kind === 'result') {
      this.resultSize.rows += note.rows;
      this.resultSize.bytes += note.bytes;
    } else if (note.kind === 'counter' || note.kind === 'measure') {
      const totals = note.kind === 'counter' ? this.counters : this.measures;
      totals.set(note.name, (totals.get(note.name) ?? 0) + note.amount);
    }
  }

  /** For a result that is about to be written again. */
  forgetResult(): void {
    Object.assign(this.resultSize, { rows: 0, bytes: 0 });
  }

  /** By dataset, file and line. */
  *rejects(): Generator<Reject> {
    let [place, linesBefore, previous] = ['', 0, ''];
    for (const reject of this.rejected.sorted()) {
      const { dataset, file, start, line, column, reason, text } = reject;
      const here = `${keyOf(reject)}\n${start}`;
      if (here !== place) [place, linesBefore] = [here, this.linesBefore(reject)];
      // Every task reports a side input's rejects.
      if (reject.side) {
        const report = JSON.stringify(reject);
        if (report === previous) continue;
        previous = report;
      }
      yield { dataset, file, line: line === null ? null : linesBefore + line, column, reason, text };
    }
  }

  /** What may have been read otherwise than the user meant, a line each, for the run's summary. */
  warnings(): string[] {
    return [...this.rows.keys()].flatMap((dataset) => warningsOf(dataset, this.findings.get(dataset) ?? noFindings()));
  }

  get omissionCount(): number {
    return this.omitted.size;
  }

  omissions(): Iterable<Omission> {
    return this.omitted.sorted();
  }

  private addSplit(note: Note & { kind: 'read' }): void {
    const known = this.splits.get(keyOf(note));
    if (note.side && known) return;
    const { start, end, lines } = note;
    if (start !== null) {
      const splits = known ?? new Map<string, { start: number; end?: number; lines: number }>();
      this.splits.set(keyOf(note), splits.set(`${start}-${end}`, { start, end, lines }));
    }
    const counts = this.rows.get(note.dataset);
    if (!counts) throw new Error(`A task read "${note.dataset}", which this run does not have.`);
    counts.read += note.rows;
    counts.filtered += note.filtered;
    counts.rejected += note.rejected;
    if (note.rows === 0) return;
    this.findings.set(note.dataset, merged(this.findings.get(note.dataset), note.findings ?? noFindings()));
  }

  private linesBefore(split: InputSplit): number {
    const latestFirst = [...(this.splits.get(keyOf(split))?.values() ?? [])].sort((a, b) => b.start - a.start);
    let [position, total] = [split.start ?? 0, 0];
    // Going back from each split to the one that ends at its start leaves out those of another cutting of the file.
    for (const { start, end = position, lines } of latestFirst) {
      if (start < position && end === position) [position, total] = [start, total + lines];
    }
    return total;
  }
}

function keyOf({ dataset, file }: FileOf): string {
  return `${dataset}\n${file}`;
}
