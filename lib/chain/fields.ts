import type { Row } from './nodes.ts';

// V8 finds `row["close"]` in place, but looks `row[name]` up each time, which takes ten times as long. So the functions
// that read and make rows are compiled for their fields' names.

/** Compiling a function takes as long as making a thousand rows, so names that come from the data get none. */
const MOST_COMPILED = 200;

/** Makes a row from up to three lists of values. */
export type RowMaker = (a: readonly unknown[], b?: readonly unknown[], c?: readonly unknown[]) => Row;

const makers = new Map<string, RowMaker>();

export function rowMaker(...lists: (readonly string[])[]): RowMaker {
  const id = JSON.stringify(lists);
  let maker = makers.get(id);
  if (maker) return maker;
  if (makers.size >= MOST_COMPILED) {
    return (...values) =>
      Object.fromEntries(lists.flatMap((names, i) => names.map((name, j) => [name, values[i]?.[j]])));
  }
  const fields = lists.flatMap((names, i) => names.map((name, j) => `${labelOf(name)}: ${'abc'[i]}[${j}]`));
  makers.set(id, (maker = compile<RowMaker>('a, b, c', `{ ${fields.join(', ')} }`)));
  return maker;
}

/** Gives undefined for a row that is no object. */
export function fieldReader(name: string): (row: unknown) => unknown {
  return compile('row', `row?.[${JSON.stringify(name)}]`);
}

export function rowCopier(names: readonly string[]): (row: unknown) => Row {
  return compile('row', `{ ${names.map((name) => `${labelOf(name)}: row[${JSON.stringify(name)}]`).join(', ')} }`);
}

/** Without brackets, __proto__ would set the prototype. */
function labelOf(name: string): string {
  return name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
}

function compile<Compiled>(parameters: string, expression: string): Compiled {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the names are quoted as JSON
  return new Function(parameters, `return ${expression};`) as Compiled;
}
