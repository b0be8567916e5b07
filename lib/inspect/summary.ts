import type { Value } from '../input/cells/cell.ts';

const MOST_DISTINCT = 50;
const LONGEST_KEPT = 200;

/** What a column's values are like, in bounded memory. A list counts by its items, but is empty as a whole. */
export class Summary {
  empty = 0;
  least: number | bigint | undefined;
  greatest: number | bigint | undefined;
  areWhole = true;
  /** The first different texts and booleans. */
  readonly examples = new Set<string | boolean>();

  get hasFewValues(): boolean {
    return this.examples.size < MOST_DISTINCT;
  }

  add(value: Value): void {
    if (isEmpty(value)) this.empty++;
    else this.addValue(value);
  }

  private addValue(value: Value): void {
    if (Array.isArray(value)) {
      for (const item of value) if (!isEmpty(item)) this.addValue(item);
    } else if (typeof value === 'number' || typeof value === 'bigint') {
      if (this.least === undefined || value < this.least) this.least = value;
      if (this.greatest === undefined || value > this.greatest) this.greatest = value;
      this.areWhole &&= typeof value === 'bigint' || Number.isSafeInteger(value);
    } else if (value !== null && this.hasFewValues) {
      this.examples.add(typeof value === 'string' ? value.slice(0, LONGEST_KEPT) : value);
    }
  }
}

export function isEmpty(value: Value): boolean {
  return value === '' || value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0);
}
