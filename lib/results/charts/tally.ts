import { counted } from '../../base/numbers.ts';
import { compareText } from '../../base/text.ts';

const MOST_NAMES = 300_000;

export interface Entry {
  label: string;
  value: number;
  detail?: string;
}

/** The entries with the largest values, in bounded memory. On a tie the earlier one wins. */
export class Leaders {
  readonly entries: Entry[] = [];
  offered = 0;
  private readonly size: number;

  constructor(size: number = 20) {
    this.size = size;
  }

  offer(label: string, value: number, detail?: string): void {
    const { entries, size } = this;
    this.offered++;
    if (entries.length === size && value <= entries[size - 1].value) return;
    entries.splice(entries.findLastIndex((entry) => entry.value >= value) + 1, 0, { label, value, detail });
    if (entries.length > size) entries.pop();
  }
}

/** Totals by name. Its memory is bounded: past a limit it takes no new names, and its notes say so. */
export class Tally {
  readonly totals = new Map<string, number>();
  private isFull = false;

  add(name: string, amount: number = 1): void {
    const total = this.totals.get(name);
    if (total !== undefined) this.totals.set(name, total + amount);
    else if (this.totals.size < MOST_NAMES) this.totals.set(detached(name), amount);
    else this.isFull = true;
  }

  leaders(size?: number): Leaders {
    const leaders = new Leaders(size);
    for (const name of [...this.totals.keys()].sort(compareText)) leaders.offer(name, this.totals.get(name) ?? 0);
    return leaders;
  }

  get notes(): string[] {
    return this.isFull ? [`Only the first ${counted(MOST_NAMES, 'distinct value')} were counted.`] : [];
  }
}

/** Values by series and then by label, such as by sector and year. */
export class Grid {
  readonly cells = new Map<string, Map<string, number>>();

  add(series: string, label: string, amount: number): void {
    const row = this.cells.get(series) ?? new Map<string, number>();
    this.cells.set(series, row.set(label, (row.get(label) ?? 0) + amount));
  }

  /** Every label, in order. */
  labels(): string[] {
    return [...new Set([...this.cells.values()].flatMap((row) => [...row.keys()]))].sort(compareText);
  }

  /** The series with the largest totals over these labels. */
  largest(size: number, labels: readonly string[]): Leaders {
    const totals = new Tally();
    for (const [name, row] of this.cells) {
      for (const label of labels) if (row.has(label)) totals.add(name, row.get(label));
    }
    return totals.leaders(size);
  }

  series(name: string, labels: readonly string[]): { name: string; values: (number | null)[] } {
    return { name, values: labels.map((label) => this.cells.get(name)?.get(label) ?? null) };
  }
}

/** A copy that lets go of the batch of rows that `text` was cut from. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
