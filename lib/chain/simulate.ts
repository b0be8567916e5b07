import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { parseOptions, periodIn } from '../base/options.ts';
import { compareText } from '../base/text.ts';
import type { JobStep } from '../job/job.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import type { RowVisitor } from '../script/mapper.ts';
import { runTask } from '../script/run-task.ts';
import { compile } from './compile.ts';
import { placeOf, shown } from './faults.ts';
import type { Chain } from './job.ts';
import type { Row } from './nodes.ts';
import { packFiles, unpackFiles } from './pipe-files.ts';
import { declaredColumns, rowAsDeclared } from './result.ts';
import { type Built, specOf, type Surroundings, usageOf, work } from './task.ts';

/** One legal way for an engine to run a job. */
interface Way {
  splits: number;
  isReversed: boolean;
}

/** Runs a chain on arrays of rows, in two ways that must agree. `folder` is the job's, where its pipes' files are. */
export async function simulateChain(
  chain: Chain,
  inputs: Readonly<Record<string, Iterable<unknown>>>,
  options: Readonly<Record<string, unknown>>,
  folder: string = dirname(placeOf(chain.site)),
): Promise<unknown[]> {
  checkNames('option', Object.keys(options), Object.keys(chain.options));
  checkNames('input', Object.keys(inputs), Object.keys(chain.inputs));
  const texts = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value as string}`]],
  );
  const values = parseOptions(chain.options, Object.fromEntries(texts) as Record<string, string>);
  const built = { chain, name: chain.name ?? 'the job', compiled: compile(chain.build(values), chain.columns) };
  const rows = new Map(
    Object.entries<Iterable<unknown>>(inputs).map(([name, given]) => [name, selected(chain, name, given, values)]),
  );

  const declared = declaredColumns(chain.columns);
  const resultOf = async (way: Way): Promise<unknown[]> =>
    (await runSteps(built, rows, way, folder)).map((row) => rowAsDeclared(row, declared));
  const first = await resultOf({ splits: 1, isReversed: false });
  const second = await resultOf({ splits: 3, isReversed: true });
  const at = [...first, ...second].findIndex((_, index) => !isDeepStrictEqual(first[index], second[index]));
  if (at < 0) return first;
  const [a, b] = [first, second].map((result) => (at < result.length ? shown(result[at]) : 'no row'));
  throw new Failure(
    `the result depends on the order of values or on the splits, so a cluster would not always give the same one.\n` +
      `  row ${at + 1} is ${a}\n  but with three splits and the opposite order it is ${b}\n` +
      'Put orderBy() before a reduce() that needs an order, and keep no state from one row to the next in a callback.',
  );
}

function checkNames(what: string, given: string[], known: string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Failure(`the job has no ${what} "${unknown}".${nearest(unknown, known)}`);
}

/** The rows as a reader would deliver them: only the selected fields, and only within the period. */
function selected({ inputs, options }: Chain, name: string, given: Iterable<unknown>, values: Row): unknown[] {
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

async function runSteps(
  built: Built,
  inputs: ReadonlyMap<string, unknown[]>,
  way: Way,
  jobFolder: string,
): Promise<unknown[]> {
  const { chain, compiled } = built;
  const outputs = new Map<string, string[]>();
  const result: unknown[] = [];
  const rowsOf = (name: string): unknown[] => {
    const rows = inputs.get(name);
    if (!rows) throw new Failure(`simulate() needs the rows of ${name}. Add ${name}: [...] to its inputs.`);
    return rows;
  };
  const surroundings: Surroundings = {
    copyFiles: (node, folder) => unpackFiles(packFiles(node, jobFolder), node.files, folder),
    readSide: (name) => outputs.get(name)?.map((line) => line.split('\t').map(unescapeField)) ?? rowsOf(name),
    takeResult: (row) => void result.push(row),
  };

  const run = async (name: string, lines: string[], more?: Partial<Surroundings>): Promise<string[]> => {
    const [script] = compiled.scripts.filter((each) => each.name === name);
    let written = '';
    const spec = {
      ...specOf(chain, built.name, usageOf(script)),
      work: work.bind(null, built, script, { ...surroundings, ...more }),
    };
    await runTask(spec, {
      ...{ name, args: [], env: { [TASK_VARIABLES.engine]: 'simulate' }, log: () => {} },
      input: () => [Buffer.from(lines.map((line) => `${line}\n`).join(''))],
      write: (batch) => (written += batch.toString()),
    });
    return written.split('\n').filter((line) => line !== '' && !line.startsWith(NOTE_PREFIX));
  };

  for (const step of compiled.steps) {
    const reads = [step.reads ?? []].flat();
    const isInput = reads[0] in chain.inputs;
    const given = isInput ? rowsOf(reads[0]) : reads.flatMap((name) => outputs.get(name) ?? []);
    let lines = step.mapper ? [] : (given as string[]);
    const size = Math.max(1, Math.ceil(given.length / way.splits));
    for (let start = 0; step.mapper && start < given.length; start += size) {
      const split = given.slice(start, start + size);
      const readInput = (name: string, visitor: RowVisitor): Promise<void> => visitRows(name, split, start, visitor);
      lines = lines.concat(await (isInput ? run(step.mapper, [], { readInput }) : run(step.mapper, split as string[])));
    }
    outputs.set(step.name, step.reducer ? await run(step.reducer, shuffled(lines, step, way)) : lines);
  }
  return result;
}

async function visitRows(name: string, rows: unknown[], rowsBefore: number, visitor: RowVisitor): Promise<void> {
  let line = rowsBefore;
  const tally = { lines: 0, rows: 0, filtered: 0, reject() {}, unsplittable() {} };
  visitor.beginSplit?.({ name, start: 0 }, tally, () => line);
  for (const row of rows) {
    line++;
    visitor.visit(row);
  }
  await visitor.endBatch?.();
  await visitor.endSplit?.();
  visitor.finish();
}

/** Sorted by the key fields alone, as Hadoop sorts. */
function shuffled(lines: string[], { keyFields }: JobStep, { isReversed }: Way): string[] {
  const keyed = lines.map((line) => ({ line, key: line.split('\t', keyFields).join('\t') }));
  return (isReversed ? keyed.reverse() : keyed).sort((a, b) => compareText(a.key, b.key)).map(({ line }) => line);
}
