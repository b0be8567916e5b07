import { Failure } from '../../base/errors.ts';
import { compareText } from '../../base/text.ts';
import { type Circumstances, DEFAULT_JOIN_MEMORY } from '../../job/circumstances.ts';
import type { CompiledStep } from '../../job/job.ts';
import { type Note, NOTE_PREFIX, parseNote } from '../../protocol/notes.ts';
import { SHARE_VARIABLES, TASK_VARIABLES } from '../../protocol/task-environment.ts';
import type { TaskContext } from '../../script/context.ts';
import type { RowVisitor } from '../../script/row-visitor.ts';
import { RowCounter } from '../../script/row-counter.ts';
import { runTask } from '../../script/run-task.ts';
import { packFiles, unpackFiles } from '../operators/pipe-files.ts';
import type { Compiled } from '../plan/compile.ts';
import type { Rule } from '../plan/plan.ts';
import { ChainPlanner } from '../plan/planner.ts';
import { decodeShare, type Share } from '../plan/share.ts';
import { runShare, specOf } from './run-share.ts';
import type { Sources } from './sources.ts';

/** What a row is taken to weigh in a file, as the plan goes by the sizes of the inputs. */
const ROW_BYTES = 50;

/** One legal way for an engine to run a job. */
export interface Way extends Partial<Pick<Circumstances, 'joinMemory' | 'canMeasure'>> {
  plan: 'auto' | 'plain';
  /** In place of those of `plan`. */
  rules?: readonly Rule[];
  splits: number;
  isReversed: boolean;
}

/** Plans and runs a chain as the launcher and an engine would, with each step's records in an array. */
export async function runInMemory(
  compiled: Compiled,
  inputs: ReadonlyMap<string, readonly unknown[]>,
  way: Way,
  jobFolder: string,
): Promise<{ result: unknown[]; notes: Note[] }> {
  const sizes = Object.keys(compiled.inputs).map((name) => [
    name,
    { bytes: ROW_BYTES * (1 + (inputs.get(name)?.length ?? 0)), files: 1 },
  ]);
  const { plan, joinMemory = DEFAULT_JOIN_MEMORY, canMeasure = true } = way;
  const circumstances: Circumstances = {
    plan,
    joinMemory,
    canMeasure,
    isPasted: false,
    inputs: Object.fromEntries(sizes) as Circumstances['inputs'],
    reducers: { light: 1, heavy: 1 },
  };
  const planner = new ChainPlanner(compiled, circumstances, way.rules);
  const engine = new MemoryEngine(compiled, inputs, way, jobFolder);
  for (let round = planner.next(); 'job' in round; round = planner.next()) {
    // The rows are taken as they are, so it does not matter that they would have to be printed again.
    if (round.reason !== undefined) break;
    for (const step of round.job.steps) for (const note of await engine.run(step)) planner.observe(note);
  }
  return engine;
}

class MemoryEngine {
  readonly result: unknown[] = [];
  readonly notes: Note[] = [];
  private readonly compiled: Compiled;
  private readonly inputs: ReadonlyMap<string, readonly unknown[]>;
  private readonly way: Way;
  private readonly jobFolder: string;
  private readonly outputs = new Map<string, string[]>();

  constructor(compiled: Compiled, inputs: ReadonlyMap<string, readonly unknown[]>, way: Way, jobFolder: string) {
    this.compiled = compiled;
    this.inputs = inputs;
    this.way = way;
    this.jobFolder = jobFolder;
  }

  /** Runs a step unless it has run, and gives its notes. */
  async run(step: CompiledStep): Promise<Note[]> {
    if (this.outputs.has(step.name)) return [];
    const notesBefore = this.notes.length;
    const reads = [step.reads ?? []].flat();
    const isInput = Object.hasOwn(this.compiled.inputs, reads[0]);
    const given = isInput ? this.rowsOf(reads[0]) : reads.flatMap((name) => this.outputs.get(name) ?? []);
    let lines = step.mapper ? [] : (given as string[]);
    const size = Math.max(1, Math.ceil(given.length / this.way.splits));
    // Even an input with no rows has a file, and so a task.
    for (let start = 0; step.mapper && start < Math.max(1, given.length); start += size) {
      const split = given.slice(start, start + size);
      lines = lines.concat(await this.runTask(step, 'mapper', isInput ? [] : (split as string[]), split, start));
    }
    this.outputs.set(step.name, step.reducer ? await this.runTask(step, 'reducer', this.shuffled(lines, step)) : lines);
    return this.notes.slice(notesBefore);
  }

  private rowsOf(name: string): readonly unknown[] {
    const rows = this.inputs.get(name);
    if (!rows) throw new Failure(`simulate() needs the rows of ${name}. Add ${name}: [...] to its inputs.`);
    return rows;
  }

  private async runTask(
    step: CompiledStep,
    kind: Share['kind'],
    lines: readonly string[],
    split: readonly unknown[] = [],
    rowsBefore: number = 0,
  ): Promise<string[]> {
    const { chain, name, knowledge } = this.compiled;
    const share = decodeShare(step.env?.[SHARE_VARIABLES[kind]] ?? '');
    const sources: Sources = {
      readInput: (input, visitor, context) => visitRows(input, split, rowsBefore, visitor, context),
      loadInput: (input, visitor, context) => visitRows(input, this.rowsOf(input), 0, visitor, context, true),
      loadStep: (earlier) => Promise.resolve(() => this.outputs.get(earlier) ?? []),
      copyFiles: (node, folder) => unpackFiles(packFiles(node, this.jobFolder), node.files, folder),
    };
    const takeResult = (row: unknown): void => void this.result.push(row);
    const work = (context: TaskContext): Promise<void> =>
      runShare(chain, knowledge.graph, share, sources, context, takeResult);
    let written = '';
    await runTask(
      { ...specOf(chain, name, share, 'records'), work },
      {
        name: kind,
        args: [],
        env: { [TASK_VARIABLES.engine]: 'simulate', [TASK_VARIABLES.notes]: '0' },
        log: () => {},
        input: () => [Buffer.from(lines.map((line) => `${line}\n`).join(''))],
        write: (batch) => (written += batch.toString()),
      },
    );
    const all = written.split('\n').slice(0, -1);
    for (const line of all) if (line.startsWith(NOTE_PREFIX)) this.notes.push(parseNote(line).note);
    return all.filter((line) => !line.startsWith(NOTE_PREFIX));
  }

  /** Sorted by the key fields alone, as Hadoop sorts. */
  private shuffled(lines: string[], { keyFields }: CompiledStep): string[] {
    const keyed = lines.map((line) => ({ line, key: line.split('\t', keyFields).join('\t') }));
    return (this.way.isReversed ? keyed.reverse() : keyed)
      .sort((a, b) => compareText(a.key, b.key))
      .map(({ line }) => line);
  }
}

/** As a dataset's reader does, it reuses one object for all its rows. */
async function visitRows(
  name: string,
  rows: readonly unknown[],
  rowsBefore: number,
  visitor: RowVisitor,
  { budget, reporter }: TaskContext,
  isSide?: true,
): Promise<void> {
  const tally = new RowCounter(name, budget, reporter, isSide).open(name, 0);
  const reused = {};
  visitor.beginSplit?.({ name, start: 0 }, tally, () => rowsBefore + tally.rows);
  for (const row of rows) {
    tally.rows++;
    visitor.visit(typeof row === 'string' ? row : Object.assign(reused, row));
  }
  await visitor.endBatch?.();
  await visitor.endSplit?.();
  tally.close();
  visitor.finish();
}
