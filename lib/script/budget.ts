import type { Reject } from '../protocol/notes.ts';
import { counted, withCommas } from '../base/numbers.ts';
import { shortened, withVisibleControls } from '../base/text.ts';
import { option, type Option, type OptionValues } from '../base/options.ts';

interface Allowance {
  amount: number;
  isPercent: boolean;
}

const maxRejects: Option<Allowance> = {
  describe: "how many of a dataset's rows may be unreadable",
  placeholder: 'N|P%',
  default: '1%',
  expects: 'a count or a percentage, such as 100 or 0.5%',
  parse: (text) =>
    /^(\d+|(\d+\.?\d*|\.\d+)%)$/.test(text) ? { amount: parseFloat(text), isPercent: text.endsWith('%') } : undefined,
};

export const BUDGET_OPTIONS = { maxRejects, strict: option.flag('stop at the first unreadable row') };

export type Budget = OptionValues<typeof BUDGET_OPTIONS>;

/** Where one dataset's rejects came from, for blaming a file and a column. */
export class Causes {
  private readonly counts = new Map<string, { count: number; example: Reject }>();

  add(reject: Reject): void {
    const place = `${reject.file}\n${reject.column}`;
    const cause = this.counts.get(place);
    if (cause) cause.count++;
    else this.counts.set(place, { count: 1, example: reject });
  }

  get commonest(): { count: number; example: Reject } {
    return [...this.counts.values()].reduce((most, cause) => (cause.count > most.count ? cause : most));
  }
}

/** Why a dataset is past its budget, or undefined if it is not. The counts are the whole job's, never one task's. */
export function overBudget(
  budget: Budget,
  rows: { read: number; rejected: number },
  causes: Causes,
): string | undefined {
  const { amount, isPercent } = budget.maxRejects;
  // The margin is for percentages such as 0.57, which a binary number holds a little short.
  const allowed = budget.strict ? 0 : isPercent ? Math.floor((rows.read * amount) / 100 + 1e-9) : amount;
  if (rows.rejected <= allowed) return undefined;
  const { count, example } = causes.commonest;
  const column = example.column === null ? '' : `, column ${example.column}`;
  return [
    `${example.dataset}: ${withCommas(rows.rejected)} of ${counted(rows.read, 'row')} rejected, ` +
      `which is past the budget of ${amount}${isPercent ? '%' : ''}.`,
    `The main cause is ${example.file}${column}, with ${withCommas(count)}. The first:`,
    `  ${describeReject(example)}`,
    'Mend the file, or allow more with --max-rejects N or P%.',
  ].join('\n');
}

export function describeStrictStop(reject: Reject): string {
  return `${describeReject(reject)}\nA row was rejected, and --strict allows none. Mend it, or run without --strict.`;
}

export function describeReject({ file, line, column, reason, text }: Reject): string {
  const place = [file, line !== null && `line ${line}`, column !== null && `column ${column}`].filter(Boolean);
  // A file's bytes must not drive the terminal, nor pass for a line of Hadoop's stderr protocol.
  return withVisibleControls(`${place.join(', ')}: ${reason}: ${shortened(text, 160)}`, '');
}

export function describeRows(dataset: string, rows: { read: number; filtered: number; rejected: number }): string {
  const { read, filtered, rejected } = rows;
  return `${dataset}: ${counted(read, 'row')} read, ${withCommas(filtered)} filtered, ${withCommas(rejected)} rejected`;
}
