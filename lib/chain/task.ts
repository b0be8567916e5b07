import { Failure } from '../base/errors.ts';
import { withCommas } from '../base/numbers.ts';
import { compareText } from '../base/text.ts';
import { unescapeField } from '../protocol/escapes.ts';
import { NOTE_PREFIX } from '../protocol/notes.ts';
import type { TaskContext } from '../script/context.ts';
import { LineReader } from '../script/line-reader.ts';
import { mapInput, type RowVisitor } from '../script/mapper.ts';
import { reduceInput } from '../script/reducer.ts';
import { unrankedLine } from '../script/result-writer.ts';
import { RowCounter } from '../script/row-counter.ts';
import type { TaskSpec } from '../script/run-task.ts';
import type { Input } from '../script/task.ts';
import { type OpenBranch, openBranch, readShuffle, type Setting } from './branches.ts';
import { type Compiled, describeBranch, type Script } from './compile.ts';
import { mistake, type Position, shown, thrownBy } from './faults.ts';
import { rowCopier } from './fields.ts';
import type { Chain } from './job.ts';
import { firstInputOf, isShuffle, type SideNode } from './nodes.ts';
import { orderMarker, type Writer } from './records.ts';
import { RowPrinter } from './result.ts';
import { type Host, pushAll, taskFor, type Wait } from './stages.ts';
import { decodeValue } from './values.ts';

/** A side input is held by every task, so one past this size belongs in a join. */
const MOST_SIDE_BYTES = 128 * 2 ** 20;

/** A chain, built for some options. */
export interface Built {
  chain: Chain;
  name: string;
  compiled: Compiled;
}

/** What a script is given besides its task. `simulate` sets all of it, to keep rows in memory. */
export interface Surroundings {
  copyFiles: Host['copyFiles'];
  readInput?: (name: string, visitor: RowVisitor) => Promise<void>;
  /** The rows of an input, or the fields of each record of a step. */
  readSide?: (name: string) => Iterable<unknown>;
  takeResult?: (row: unknown) => void;
}

/** What a script reads, loads and writes. It is plain data, as a built script needs it before it builds its chain. */
export interface ScriptUsage {
  kind: Script['kind'];
  /** The job's input that it reads, if it does not read records. */
  input: string | undefined;
  sides: string[];
  writes: string;
}

export function usageOf({ kind, branches, sides }: Script): ScriptUsage {
  const [{ origin, storedAs, sink }] = branches;
  return {
    kind,
    input: storedAs === undefined && origin.verb === 'input' ? origin.name : undefined,
    sides: [...new Set([...sides.values()].flat())],
    writes: sink.kind === 'result' ? 'result' : branches.map((each) => describeBranch(each, true)).join('; '),
  };
}

export function specOf(
  { inputs, options }: Chain,
  name: string,
  { kind, input, sides, writes }: ScriptUsage,
): Omit<TaskSpec, 'work'> {
  return {
    kind,
    sides,
    input: input === undefined ? undefined : inputs[input],
    reads: input ?? `the ${kind === 'reducer' ? 'sorted ' : ''}records of the scripts before it`,
    script: { job: { name, inputs, options, columns: {}, order: [] }, writes, takes: Object.keys(options) },
  };
}

/** Does the work of one of a chain's scripts. */
export async function work(
  built: Built,
  script: Script,
  surroundings: Surroundings,
  context: TaskContext,
): Promise<void> {
  const { input } = usageOf(script);
  const { chain, compiled } = built;
  const { output, reporter, environment } = context;
  const host = await hostOf(script, surroundings, context);
  const newPrinter = (): RowPrinter =>
    new RowPrinter(chain.columns, chain.site, environment.columns ?? resultFieldsOf(compiled));
  const setting: Setting = {
    ...{ host, compiled, columns: chain.columns, newPrinter },
    resultWriter: (position) => resultWriter(newPrinter(), position, surroundings, context),
    onFirstOfConcat: (fields) =>
      reporter.note({ kind: 'columns', names: [], kinds: [], fieldLists: [fields], isFirstOfConcat: true }),
  };
  const [{ origin }] = script.branches;
  const late = new LateRejects(firstInputOf(origin), context);
  const branches = script.branches.map((branch) => {
    const position: Position = {
      ...{ file: undefined, line: null, start: null, key: [] },
      reject: (_, reason, row) => late.add(position.file ?? `the rows of ${script.name}`, reason, row),
    };
    return openBranch(branch, position, setting);
  });
  const drain = async (): Promise<void> => {
    for (const branch of branches) await branch.drain();
  };
  const end = (): void => branches.forEach((branch) => branch.end());

  if (input !== undefined) {
    const visitor = inputVisitor(branches[0], chain.inputs[input], end);
    await (surroundings.readInput ? surroundings.readInput(input, visitor) : mapInput(input, visitor, context));
  } else {
    if (script.kind === 'mapper' || !isShuffle(origin)) await mapStored(script, branches, drain, context);
    else await reduceInput(context, (records) => readShuffle(origin, records, branches[0], setting));
    await drain();
    end();
    late.finish();
  }
  // Hadoop drops the output of a reducer that got no line, and a count of no rows must still give its 0.
  output.flush();
  if (!output.hasWritten) reporter.note({ kind: 'empty' });
}

export function resultFieldsOf({ last }: Compiled): readonly string[] | undefined {
  return (last.stages.at(-1) ?? last.origin).fields;
}

async function hostOf(script: Script, { copyFiles, readSide }: Surroundings, context: TaskContext): Promise<Host> {
  const { output, task, io, job } = context;
  const opened = new Map<string, Iterable<unknown>>();
  for (const [node, names] of script.sides) {
    for (const name of names.filter((each) => !opened.has(each))) {
      // This loads every reader, which a reducer with no side input can do without.
      const { loadSide } = await import('../script/side-inputs.ts');
      opened.set(name, readSide?.(name) ?? (await loadSide(name, context, sizeChecker(node))));
    }
  }
  const loaded = new Map<SideNode, unknown>();
  const rowsOf = (node: SideNode): unknown[] => {
    const names = script.sides.get(node);
    if (!names)
      throw mistake(
        node.site,
        'side() can show other side inputs to `load` only if that declares the task as a parameter.',
      );
    const sources = names.map((name) => opened.get(name) ?? []);
    // An input's rows are shared by all its side() calls, and each may change what it is given.
    if (names[0] in job.inputs) return Array.from(sources[0], copierOf(job.inputs[names[0]]));
    const check = sizeChecker(node);
    const records: string[][] = [];
    for (const source of sources as Iterable<string[]>[]) {
      for (const [, order, , json] of source) {
        check(json);
        records.push([order, json]);
      }
    }
    // The order of a step's records depends on how it ran, and what `load` makes of them must not.
    records.sort((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]));
    return records.map(([, json]) => decodeValue(json));
  };
  const host: Host = {
    ...{ output, count: task.count, status: task.status, log: io.log, copyFiles },
    side(node) {
      if (loaded.has(node)) return loaded.get(node);
      const rows = rowsOf(node);
      const reject = (): never => {
        throw mistake(node.site, 'side() has no row to reject. Reject it in a filter() on the side input.');
      };
      const nowhere = { file: undefined, line: null, start: null, key: [], reject };
      const before = { ...node, sides: node.parents.at(0)?.sides ?? {} };
      try {
        // Every task loads it, so a count would depend on their number.
        loaded.set(
          node,
          node.load(rows, taskFor(before, nowhere, { ...host, count: () => {} }, { row: undefined, rejects: 0 })),
        );
      } catch (error) {
        throw thrownBy(node, error, node.name);
      }
      return loaded.get(node);
    },
  };
  return host;
}

/** Estimates the memory that rows take, the same on every machine, and fails once that is too much. */
function sizeChecker({ site, name }: SideNode): (row: unknown) => void {
  let [rows, bytes] = [0, 0];
  const sizeOf = (value: unknown): number => 16 + (typeof value === 'string' ? value.length : 0);
  return (row) => {
    rows++;
    bytes +=
      32 +
      (typeof row === 'string'
        ? row.length
        : Object.values(row as object).reduce((sum: number, each) => sum + sizeOf(each), 0));
    if (bytes <= MOST_SIDE_BYTES) return;
    throw mistake(
      site,
      `the side input "${name}" is too large for each task to hold in memory: its first ${withCommas(rows)} rows take ${MOST_SIDE_BYTES >> 20} MiB. Use join() instead, or make it smaller first.`,
    );
  };
}

/** A dataset's reader reuses one object for all its rows. */
function copierOf(input: Input): (row: unknown) => unknown {
  return typeof input === 'string' ? (line) => line : rowCopier(input.columns);
}

function inputVisitor({ position, push, drain }: OpenBranch, input: Input, end: () => void): RowVisitor {
  const copy = copierOf(input);
  let lineOfRow: () => number | null = () => null;
  let waiting: Promise<void> | undefined;
  // The rest of a batch cannot wait in its reader, so it waits here.
  let queue: [row: unknown, line: number | null][] = [];
  let queuedLine: number | null | undefined;
  Object.defineProperty(position, 'line', { get: () => (queuedLine === undefined ? lineOfRow() : queuedLine) });
  return {
    beginSplit({ name, start }, tally, line) {
      let lastRejected: number | null = null;
      lineOfRow = line;
      position.file = name;
      position.start = start;
      position.filter = () => void tally.filtered++;
      position.reject = (at, reason, row) => {
        // After a flatMap, many rows are one line of the input.
        if (at === null || at !== lastRejected)
          tally.reject((lastRejected = at), null, reason, typeof row === 'string' ? row : shown(row));
      };
    },
    visit(row) {
      if (waiting) queue.push([copy(row), lineOfRow()]);
      else if ((waiting = push(copy(row)) ?? undefined)) queuedLine = lineOfRow();
    },
    async endBatch() {
      await waiting;
      await pushAll(queue.values(), ([row, line]) => {
        queuedLine = line;
        return push(row);
      });
      [waiting, queue, queuedLine] = [undefined, [], undefined];
    },
    endSplit: drain,
    finish: end,
  };
}

/** Feeds each stored row to the branches that start at it. Any other record is already keyed for this step's shuffle. */
function mapStored(
  script: Script,
  branches: OpenBranch[],
  drain: () => Promise<void>,
  { io, output }: TaskContext,
): Wait {
  const reader = new LineReader(io.input());
  const readersOf = (mark: string): OpenBranch[] =>
    branches.filter((_, i) => mark === `@${script.branches[i].storedAs}`);
  const readers = new Map(script.branches.map(({ storedAs }) => [`@${storedAs}`, readersOf(`@${storedAs}`)]));
  let lastFile = '';
  const pushLine = (line: string): Wait => {
    if (!line.startsWith('@')) return line.startsWith(NOTE_PREFIX) ? undefined : output.write(`${line}\n`);
    const [mark, order, file, json] = line.split('\t').map(unescapeField);
    const waiting = readers.get(mark);
    if (!waiting) throw new Failure(`${shown(line)} is not of the rows that this script reads. See --help.`);
    if (file !== lastFile) {
      lastFile = file;
      return drain().then(() => pushLine(line));
    }
    return pushAll(waiting.values(), ({ position, push }) => {
      position.file = file === '' ? undefined : file.slice(1);
      position.key = [order];
      return push(decodeValue(json));
    });
  };
  const next = (): IteratorResult<string> => {
    const value = reader.next();
    return { done: value === undefined, value } as IteratorResult<string>;
  };
  return pushAll({ next }, pushLine);
}

function resultWriter(
  printer: RowPrinter,
  position: Position,
  { takeResult }: Surroundings,
  context: TaskContext,
): Writer {
  const { output, reporter, role } = context;
  const mark = orderMarker(position);
  return {
    write(row) {
      const cells = printer.cellsOf(row);
      // A launcher runs the job again with all the columns, and a pipe that a person typed cannot.
      if (reporter.step === undefined && !takeResult && printer.extraField !== undefined) {
        throw new Failure(
          `a row of the result has the field "${printer.extraField}", which the first row lacked. Give every row the same fields, or use mrpipe run.`,
        );
      }
      if (takeResult) return takeResult(row);
      if (role === 'unranked') return output.write(unrankedLine(mark(), cells));
      output.beginLine();
      for (let i = 0; i < cells.length; i++) {
        if (i > 0) output.addTab();
        output.addCell(cells[i]);
      }
      output.endLine();
    },
    end: () => printer.seen && reporter.note({ kind: 'columns', ...printer.seen }),
  };
}

/** Rows that are rejected after their file was read. They count against the budget of the input that they came from. */
class LateRejects {
  private readonly counter: RowCounter;
  private readonly tallies = new Map<string, ReturnType<RowCounter['open']>>();

  constructor(input: string, { budget, reporter }: TaskContext) {
    this.counter = new RowCounter(input, budget, reporter);
  }

  add(file: string, reason: string, row: unknown): void {
    if (!this.tallies.has(file)) this.tallies.set(file, this.counter.open(file, null));
    this.tallies.get(file)?.reject(null, null, reason, shown(row));
  }

  finish(): void {
    for (const tally of this.tallies.values()) tally.close();
  }
}
