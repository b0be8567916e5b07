import { adviceFor } from '../input/advice.ts';
import { hasFindings, merged, noFindings, warningsOf } from '../input/findings.ts';
import type { Tally } from '../input/reading.ts';
import { Failure } from '../base/errors.ts';
import type { Findings, Reject, InputSplit } from '../protocol/notes.ts';
import { Causes, describeReject, describeRows, describeStrictStop, overBudget, type Budget } from './budget.ts';
import type { Reporter } from './reporter.ts';

const REJECTS_SHOWN = 100;

/** Accounts for every row of one dataset that a script reads. */
export class RowCounter {
  /** The rejects so far will fail the run, so the rest of the input need not be mapped. */
  mustStop = false;
  private readonly totals = { read: 0, filtered: 0, rejected: 0 };
  private readonly causes = new Causes();
  private findings: Findings | undefined;
  private readonly dataset: string;
  private readonly budget: Budget;
  private readonly reporter: Reporter;
  private readonly side: true | undefined;

  constructor(dataset: string, budget: Budget, reporter: Reporter, side?: true) {
    this.dataset = dataset;
    this.budget = budget;
    this.reporter = reporter;
    this.side = side;
  }

  get rejected(): number {
    return this.totals.rejected;
  }

  /** The most rejects that the run can survive. A percentage sets no limit until all the rows are counted. */
  get allowed(): number {
    const { strict, maxRejects } = this.budget;
    return strict ? 0 : maxRejects.isPercent ? Infinity : maxRejects.amount;
  }

  /** Starts on a split of a file. Call `close` when it has been read. */
  open(file: string, start: number | null, end?: number): Tally & { close(): void } {
    const split: InputSplit = { dataset: this.dataset, file, start, end, side: this.side };
    let rejected = 0;
    const tally = {
      lines: 0,
      rows: 0,
      filtered: 0,
      findings: [] as Findings[],
      reject: (line: number | null, column: string | null, reason: string, text: string): void => {
        rejected++;
        this.reject({ ...split, line: start === null ? null : line, column, reason, text });
      },
      unsplittable: (): void => this.unsplittable(file),
      close: (): void => {
        const { lines, rows, filtered } = tally;
        const found = tally.findings.reduce<Findings | undefined>(merged, undefined) ?? noFindings();
        const findings = hasFindings(found) ? found : undefined;
        this.reporter.note({ kind: 'read', ...split, lines, rows, filtered, rejected, findings });
        if (rows > 0) this.findings = merged(this.findings, found);
        this.totals.read += rows;
        this.totals.filtered += filtered;
      },
    };
    return tally;
  }

  /** Reports the totals. Only a script that has seen all the rows can hold them against the budget. */
  finish(): void {
    const { dataset, totals, reporter } = this;
    if (!this.side)
      for (const [what, count] of Object.entries(totals)) reporter.hadoopCounter(`${dataset} ${what}`, count);
    if (reporter.isStandalone) {
      reporter.say(describeRows(dataset, totals));
      for (const warning of warningsOf(dataset, this.findings ?? noFindings())) reporter.say(warning);
    }
    const seesAll = reporter.isStandalone || (this.side && reporter.step === undefined);
    const excess = seesAll && overBudget(this.budget, totals, this.causes);
    if (excess) throw new Failure(excess + adviceFor(this.causes.commonest.example));
  }

  private reject(reject: Reject & InputSplit): void {
    const { reporter, budget } = this;
    this.totals.rejected++;
    // With neither a launcher nor all the rows, nothing would fail the run, and to stop would lose the rest.
    if (reporter.step !== undefined || reporter.isStandalone) this.mustStop = this.totals.rejected > this.allowed;
    if (reporter.step !== undefined) {
      // Only the launcher can work out the line, or tell that an earlier quote makes this no row at all.
      return reporter.note({ kind: 'reject', ...reject });
    }
    const placed = reject.start ? { ...reject, file: `${reject.file} (the split at byte ${reject.start})` } : reject;
    if (budget.strict) throw new Failure(describeStrictStop(placed) + adviceFor(placed));
    this.causes.add(placed);
    if (this.totals.rejected <= REJECTS_SHOWN) reporter.say(`rejected ${describeReject(placed)}`);
    if (this.totals.rejected === REJECTS_SHOWN + 1) reporter.say('further rejects are counted but not shown');
  }

  private unsplittable(file: string): void {
    if (this.reporter.step !== undefined) return this.reporter.note({ kind: 'unsplittable', file });
    throw new Failure(
      `${file} has a line that ends inside quotes, so it cannot be read in splits. ` +
        'Use mrpipe run, which deals with that, or clean the file first with mrpipe ingest.',
    );
  }
}
