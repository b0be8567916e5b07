import { Column } from './column.ts';
import { compile, type Field, fieldCode } from './compiled.ts';
import type { Row } from './values.ts';

/** A block as a line holds it, with each column in base64. */
export interface EncodedBlock {
  count: number;
  names: readonly string[];
  columns: readonly string[];
}

/** A field of row number `at` of some `columns`, as code. */
export function columnField(name: string, index: number): Field {
  return [name, `columns[${index}].get(at)`];
}

let decoded = Buffer.alloc(0);

/** Rows that have the same fields, as a column for each. */
export class RowBlock {
  readonly names: readonly string[];
  readonly columns: readonly Column[];
  count = 0;
  private addValues: ((row: unknown, columns: readonly Column[]) => void) | undefined;

  constructor(names: readonly string[], capacity: number) {
    this.names = names;
    this.columns = names.map((name) => new Column(name, capacity));
  }

  get size(): number {
    return this.columns.reduce((total, { size }) => total + size, 0);
  }

  get textLength(): number {
    let length = 0;
    for (let i = 0; i < this.columns.length; i++) length += this.columns[i].textLength;
    return length;
  }

  /** It throws `NotPlainData`. */
  add(row: unknown): void {
    this.addValues ??= compile<NonNullable<typeof this.addValues>>(
      `(row, columns) => { ${this.names.map((name, i) => `columns[${i}].add(${fieldCode('row?.', name)});`).join('')} }`,
    );
    this.addValues(row, this.columns);
    this.count++;
  }

  /** Adds the rows of a stored block, which has at least these fields. */
  addBlock({ count, names, columns }: EncodedBlock): this {
    for (const [index, name] of this.names.entries()) {
      const base64 = columns[names.indexOf(name)];
      if (decoded.length < base64.length) decoded = Buffer.allocUnsafe(2 * base64.length);
      this.columns[index].addBytes(decoded.subarray(0, decoded.write(base64, 'base64')), count);
    }
    this.count += count;
    return this;
  }

  /** Gives each column in base64, and empties the block. */
  take(): string[] {
    this.count = 0;
    return this.columns.map((column) => column.takeBytes().toString('base64'));
  }

  /** After this its rows can be read, and no more can be added. */
  seal(): this {
    for (const column of this.columns) column.seal();
    return this;
  }

  /** For messages, and for code that needs no speed. */
  rowAt(at: number): Row {
    return Object.fromEntries(this.names.map((name, i) => [name, this.columns[i].get(at)]));
  }
}
