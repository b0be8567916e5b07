import type { Row } from './values.ts';

// V8 finds `row["close"]` in place, but looks `row[name]` up each time, which takes ten times as long. So the functions
// that read and make rows are compiled for their fields' names.

/** Compiling a function takes as long as making a thousand rows, so names that come from the data get none. */
const MOST_MAKERS = 200;

/** Makes a row from up to three lists of values. */
export type RowMaker = (a: readonly unknown[], b?: readonly unknown[], c?: readonly unknown[]) => Row;

/** A field's name, which of the lists has its value, and where. */
export type Picked = readonly [name: string, list: number, index: number];

const makers = new Map<string, RowMaker>();

/** For rows that have all the values of each list in turn. */
export function rowMaker(...lists: (readonly string[])[]): RowMaker {
  return pickingMaker(lists.flatMap((names, list) => names.map((name, index): Picked => [name, list, index])));
}

export function pickingMaker(picks: readonly Picked[]): RowMaker {
  const id = JSON.stringify(picks);
  let maker = makers.get(id);
  if (maker) return maker;
  if (makers.size >= MOST_MAKERS)
    return (...lists) => Object.fromEntries(picks.map(([name, list, index]) => [name, lists[list]?.[index]]));
  const fields = picks.map(([name, list, index]): Field => [name, `${'abc'[list]}[${index}]`]);
  makers.set(id, (maker = compile<RowMaker>(`(a, b, c) => (${rowCode(fields)})`)));
  return maker;
}

/** Gives undefined for a row that is no object. */
export function fieldReader(name: string): (row: unknown) => unknown {
  return compile(`(row) => row?.[${JSON.stringify(name)}]`);
}

export function rowCopier(names: readonly string[]): (row: unknown) => Row {
  return compile(`(row) => (${rowCode(names.map((name) => [name, fieldCode('row', name)]))})`);
}

/** Copies some fields of a row into a list of values. */
export function valuesReader(names: readonly string[]): (row: unknown, values: unknown[]) => void {
  return compile(
    `(row, values) => { ${names.map((name, i) => `values[${i}] = ${fieldCode('row?.', name)};`).join('')} }`,
  );
}

/** A field's name, and the code of its value. */
export type Field = readonly [name: string, code: string];

/** The code of an object. Without brackets, __proto__ would set its prototype. */
export function rowCode(fields: readonly Field[]): string {
  const labelOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name));
  return `{ ${fields.map(([name, code]) => `${labelOf(name)}: ${code}`).join(', ')} }`;
}

export function fieldCode(variable: string, name: string): string {
  return `${variable}[${JSON.stringify(name)}]`;
}

/** Evaluates the code of a function, in which each of `constants` is in scope by its name. */
export function compile<Compiled>(code: string, constants: Readonly<Record<string, unknown>> = {}): Compiled {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- users' names reach the code only quoted as JSON
  const evaluate = new Function(...Object.keys(constants), `'use strict'; return ${code};`);
  return (evaluate as (...values: unknown[]) => Compiled)(...Object.values(constants));
}
