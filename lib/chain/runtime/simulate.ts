import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import { parseOptions, periodIn } from '../../base/options.ts';
import { Doubts } from '../../protocol/doubts.ts';
import type { Chain } from '../api/job.ts';
import { type Row, shown } from '../encoding/values.ts';
import { lineOf } from '../graph/faults.ts';
import { declaredColumns, rowAsDeclared } from '../operators/result.ts';
import { compile, type Compiled } from '../plan/compile.ts';
import { runInMemory, type Way } from './in-memory.ts';

/** Runs a chain on arrays of rows, in two ways that must agree. `folder` is the job's, where its pipes' files are. */
export async function simulateChain(
  chain: Chain,
  inputs: Readonly<Record<string, Iterable<unknown>>>,
  options: Readonly<Record<string, unknown>>,
  folder: string = dirname(lineOf(chain.site)),
): Promise<unknown[]> {
  checkNames('option', Object.keys(options), Object.keys(chain.options));
  checkNames('input', Object.keys(inputs), Object.keys(chain.inputs));
  const texts = Object.entries(options).flatMap(([name, value]) =>
    value === undefined || value === null ? [] : [[name, `${value as string}`]],
  );
  const values = parseOptions(chain.options, Object.fromEntries(texts) as Record<string, string>);
  const doubts = new Doubts();
  const compiled = compile(chain, chain.name ?? 'the job', values, (text) => doubts.add({ text, holds: true }));
  const rows = new Map(
    Object.entries<Iterable<unknown>>(inputs).map(([name, given]) => [name, selected(compiled, name, given, values)]),
  );

  const declared = declaredColumns(chain.columns);
  const resultOf = async (way: Way): Promise<unknown[]> => {
    const { result, notes } = await runInMemory(compiled, rows, way, folder);
    for (const note of notes) if (note.kind === 'doubt') doubts.add(note);
    return result.map((row) => rowAsDeclared(row, declared));
  };
  const first = await resultOf({ plan: 'plain', splits: 1, isReversed: false });
  const second = await resultOf({ plan: 'auto', splits: 3, isReversed: true });
  for (const warning of doubts.warnings()) console.warn(`mrpipe: warning: ${warning}`);
  const at = [...first, ...second].findIndex((_, index) => !isDeepStrictEqual(first[index], second[index]));
  if (at < 0) return first;
  const [a, b] = [first, second].map((result) => (at < result.length ? shown(result[at]) : 'no row'));
  const hasJoin = compiled.knowledge.graph.nodes.some(({ verb }) => verb === 'join');
  const otherWay = `three splits${hasJoin ? ', joins in the mapper' : ''} and the opposite order`;
  throw new Failure(
    `the result depends on the order of values or on the splits, so a cluster would not always give the same one.\n` +
      `  row ${at + 1} is ${a}\n  but with ${otherWay} it is ${b}\n` +
      'Put orderBy() before a reduce() that needs an order, and keep no state from one row to the next in a callback.',
  );
}

function checkNames(what: string, given: string[], known: string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Failure(`the job has no ${what} "${unknown}".${nearest(unknown, known)}`);
}

/** The rows as a reader would deliver them: only the selected fields, and only within the period. */
function selected(
  { inputs, chain: { options } }: Compiled,
  name: string,
  given: Iterable<unknown>,
  values: Row,
): unknown[] {
  const input = inputs[name];
  if (typeof given === 'string')
    throw new Failure(`simulate() takes an array of rows for ${name}, not text. Split it into lines.`);
  const rows = Array.from(given, (row, index) => {
    const fits =
      input === 'lines'
        ? typeof row === 'string'
        : input.columns.every((column) => (row as Row)?.[column] !== undefined);
    if (fits)
      return input === 'lines'
        ? row
        : Object.fromEntries(input.columns.map((column) => [column, (row as Row)[column]]));
    const needed = input === 'lines' ? 'a line of text' : `an object with ${input.columns.join(', ')}`;
    throw new Failure(`row ${index + 1} of ${name} is ${shown(row)}, and must be ${needed}.`);
  });
  const period = input === 'lines' ? undefined : input.period;
  const { from, to } = periodIn(options, values);
  return period === undefined
    ? rows
    : rows.filter((row) => !(Number((row as Row)[period]) < from || Number((row as Row)[period]) > to));
}
