import { blankOf, isDouble, type Value } from '../cells/cell.ts';
import type { Field, Selection } from '../dataset.ts';
import type { RowBatch } from '../reading.ts';

export const KEPT = 0;
export const SKIPPED = 1;

export type Column = Float64Array | Value[];
type Deliver<Row> = (table: RowTable<Row>, visit: (row: Row) => void) => void;

const compiled = new WeakMap<Selection, unknown>();

/** A batch of rows, held a column at a time. Only the slots whose state is `KEPT` are delivered. */
export class RowTable<Row> implements RowBatch<Row> {
  /** In the order of the selection's columns. */
  readonly columns: Column[];
  readonly states: Uint8Array;
  count = 0;
  /** The slot that is being visited. */
  slot = 0;
  /** For each slot, which it was before filtered rows were dropped. */
  readonly origins: Int32Array;
  /** For each slot, its line less its origin, so that a run of lines is numbered by one fill. */
  readonly lineOffsets: Float64Array;
  private readonly deliver: Deliver<Row>;

  constructor(selection: Selection<Row>, capacity: number) {
    this.columns = selection.columns.map((name) =>
      isDouble(selection.dataset.fields[name]) ? new Float64Array(capacity) : new Array<Value>(capacity).fill(''),
    );
    this.origins = new Int32Array(capacity);
    for (let slot = 0; slot < capacity; slot++) this.origins[slot] = slot;
    this.lineOffsets = new Float64Array(capacity);
    this.states = new Uint8Array(capacity);
    if (!compiled.has(selection)) compiled.set(selection, compile(selection));
    this.deliver = compiled.get(selection) as Deliver<Row>;
  }

  forEach(visit: (row: Row) => void): void {
    this.deliver(this, visit);
  }

  get line(): number {
    return this.lineOf(this.slot);
  }

  lineOf(slot: number): number {
    return this.lineOffsets[slot] + this.origins[slot];
  }

  setLine(slot: number, line: number): void {
    this.lineOffsets[slot] = line - this.origins[slot];
  }
}

// V8 writes `row["close"] = x` in place, but looks `row[name] = x` up each time and boxes the number.
function compile({ columns, dataset, unread = [] }: Selection): unknown {
  const delivered = columns
    .map((name, c) => ({ name, c, key: `[${JSON.stringify(name)}]`, field: dataset.fields[name] }))
    .filter(({ name }) => !unread.includes(name));
  const blanks = delivered.map(
    ({ key, field }) => `${key}: ${isDouble(field) ? 'NaN' : JSON.stringify(blankOf(field))}`,
  );
  const source = `
    const row = { ${blanks.join(', ')} };
    return function deliver(table, visit) {
      const { columns, states, count } = table;
      ${delivered.map(({ c }) => `const column${c} = columns[${c}];`).join(' ')}
      for (let slot = 0; slot < count; slot++) {
        if (states[slot] !== ${KEPT}) continue;
        ${delivered.map(({ c, key, field }) => `row${key} = column${c}[slot]${copyOf(field)};`).join(' ')}
        table.slot = slot;
        visit(row);
      }
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- only a dataset's field names go in, quoted
  return (new Function(source) as () => unknown)();
}

// Equal cells share one list, and a job may sort or keep the one that it is given.
function copyOf({ item }: Field): string {
  if (!item) return '';
  return item.item ? `.map((list) => list${copyOf(item)})` : '.slice()';
}
