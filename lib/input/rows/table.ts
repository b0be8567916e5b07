import type { Selection } from '../dataset.ts';
import type { RowBatch } from '../reading.ts';

export const KEPT = 0;
export const SKIPPED = 1;

export type Column = Float64Array | string[];
type Deliver<Row> = (columns: Column[], states: Uint8Array, count: number, visit: (row: Row) => void) => void;

const compiled = new WeakMap<Selection, unknown>();

/** A batch of rows, held a column at a time. Only the slots whose state is `KEPT` are delivered. */
export class RowTable<Row> implements RowBatch<Row> {
  /** In the order of the selection's columns. */
  readonly columns: Column[];
  readonly states: Uint8Array;
  count = 0;
  private readonly deliver: Deliver<Row>;

  constructor(selection: Selection<Row>, capacity: number) {
    this.columns = selection.columns.map((name) =>
      selection.dataset.fields[name].kind === 'text'
        ? new Array<string>(capacity).fill('')
        : new Float64Array(capacity),
    );
    this.states = new Uint8Array(capacity);
    if (!compiled.has(selection)) compiled.set(selection, compile(selection));
    this.deliver = compiled.get(selection) as Deliver<Row>;
  }

  forEach(visit: (row: Row) => void): void {
    this.deliver(this.columns, this.states, this.count, visit);
  }
}

// V8 writes `row["close"] = x` in place, but looks `row[name] = x` up each time and boxes the number.
function compile({ columns, dataset }: Selection): unknown {
  const keys = columns.map((name) => `[${JSON.stringify(name)}]`);
  const blanks = columns.map((name, c) => `${keys[c]}: ${dataset.fields[name].kind === 'text' ? "''" : 'NaN'}`);
  const source = `
    const row = { ${blanks.join(', ')} };
    return function deliver(columns, states, count, visit) {
      ${keys.map((_, c) => `const column${c} = columns[${c}];`).join(' ')}
      for (let slot = 0; slot < count; slot++) {
        if (states[slot] !== ${KEPT}) continue;
        ${keys.map((key, c) => `row${key} = column${c}[slot];`).join(' ')}
        visit(row);
      }
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- only a dataset's field names go in, quoted
  return (new Function(source) as () => unknown)();
}
