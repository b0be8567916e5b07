import type { RowBatch, Tally } from '../input/reading.ts';
import { Failure } from '../base/errors.ts';
import { recordDelimiterIn } from '../protocol/record-delimiter.ts';
import { refusal, type TaskContext } from './context.ts';
import { delimitedRecords } from './delimited-records.ts';
import type { KeyField } from './values.ts';
import { runScript } from './process.ts';
import { looksLikeRecords, onlyReturned, refuseUncalled, refuseUnfinished } from './slips.ts';
import { RowCounter } from './row-counter.ts';
import type { RowVisitor } from './row-visitor.ts';
import type { TaskSpec } from './run-task.ts';
import { openStage } from './stage.ts';
import { SummaryTable } from './summary-table.ts';
import type { AnySpec, Input, RowOfInput, ScriptJob, ScriptSpec, SideLoaders, Task } from './task.ts';

const DEFAULT_TABLE_SIZE = 50_000;

interface MapperTools<Summary> {
  /** The summary kept for a key of up to four fields. It is emitted, as JSON, when the table fills or input ends. */
  summaryOf: (a: KeyField, b?: KeyField, c?: KeyField, d?: KeyField) => Summary;
  /** Counts this row as one that the job's own rule leaves out. */
  filter: () => void;
}

interface LineTools {
  /** Counts this line as unreadable. Typed rows are rejected by their dataset's rules instead. */
  reject: (reason: string) => void;
}

interface MapperSpec<
  J extends ScriptJob,
  Name extends keyof J['inputs'],
  Taken extends keyof J['options'],
  Side extends SideLoaders,
  Summary,
> extends ScriptSpec<J, Taken, Side> {
  /** One of the job's inputs. */
  reads: Name;
  /** Starts a summary, for mappers that combine. */
  summary?: () => Summary;
  /** How many summaries are kept at most. Lower it if they are large. */
  tableSize?: number;
  /** One row object is reused, so copy what you keep of it. */
  map(
    row: RowOfInput<J['inputs'][Name]>,
    task: Task<J, Taken, Side> & MapperTools<Summary> & (J['inputs'][Name] extends 'lines' ? LineTools : unknown),
  ): void;
  /** Called after the last row, if there was any. */
  end?(task: Task<J, Taken, Side>): void;
}

type AnyMapper = AnySpec &
  Pick<MapperSpec<ScriptJob, string, string, SideLoaders, unknown>, 'reads' | 'summary' | 'tableSize' | 'end'> & {
    map(row: unknown, task: Task & MapperTools<unknown> & LineTools): void;
  };

/** Makes this process a mapper. */
export function mapper<
  J extends ScriptJob,
  Name extends keyof J['inputs'] & string,
  Taken extends keyof J['options'] = never,
  Side extends SideLoaders = Record<never, never>,
  Summary = never,
>(spec: MapperSpec<J, Name, Taken, Side, Summary>): void {
  runScript(mapperTask(spec));
}

/**
 * A mapper for `runTask`.
 * @internal
 */
export function mapperTask<
  J extends ScriptJob,
  Name extends keyof J['inputs'] & string,
  Taken extends keyof J['options'] = never,
  Side extends SideLoaders = Record<never, never>,
  Summary = never,
>(typed: MapperSpec<J, Name, Taken, Side, Summary>): TaskSpec {
  const spec = typed as unknown as AnyMapper;
  const input = spec.job.inputs[spec.reads] as Input | undefined;
  const reads =
    typeof input === 'object'
      ? `a ${input.dataset.name} table with the columns ${input.columns.join(', ')}`
      : 'lines of text';
  return { kind: 'mapper', script: spec, reads, input, work: (context) => mapAll(spec, input, context) };
}

/**
 * Reads a task's share of one of the job's inputs, and accounts for every row.
 * @internal
 */
export async function mapInput(name: string, visitor: RowVisitor, context: TaskContext): Promise<void> {
  // Loaded only here, since a reducer's bundle has this module too, and would start the whole input layer.
  const [{ namedSplitsOf }, { batchesOf }] = await Promise.all([import('./input-names.ts'), import('./splits.ts')]);
  const { output, period, overrides } = context;
  const counter = new RowCounter(name, context.budget, context.reporter);
  const finish = (): void => {
    // This comes first, so that a standalone script past its budget fails before it emits its summaries.
    counter.finish();
    visitor.finish();
  };
  const delimiter = context.job.inputs[name] === 'lines' ? recordDelimiterIn(context.io.env) : undefined;
  let current: RowBatch<unknown> | undefined;
  const stage = openStage<RowBatch<unknown>>(output, (batch) => (current = batch).forEach(visitor.visit), finish);
  for (const split of namedSplitsOf(name, context)) {
    const end = split.kind === 'file' && split.length !== undefined ? split.start + split.length : undefined;
    const tally = counter.open(split.name, split.start, end);
    visitor.beginSplit?.(split, tally, () => (split.start === null ? null : (current?.line ?? null)));
    for await (const batch of batchesOf(split, context.job.inputs[name], { period, overrides, tally })) {
      await stage.write(delimiter === undefined ? batch : delimitedRecords(batch, delimiter, tally));
      await visitor.endBatch?.();
      if (counter.mustStop) break;
    }
    await visitor.endSplit?.();
    tally.close();
    // Hadoop fails a task that leaves input unread, and so does the pipe engine.
    const isDone = split.kind === 'stream' || (split.kind === 'lines' && counter.mustStop);
    if (isDone) for (const chunk of context.io.input()) void chunk;
    if (counter.mustStop) break;
  }
  await stage.end();
  if (counter.allowed < Infinity) context.input.rejects = { count: counter.rejected, allowed: counter.allowed };
}

function mapAll(spec: AnyMapper, input: Input | undefined, context: TaskContext): Promise<void> {
  if (input === undefined)
    throw new Failure(`${spec.job.name} has no input called "${spec.reads}". Correct \`reads\`.`);
  refuseUncalled(spec, ['map', 'end', 'summary']);
  const start =
    spec.summary ?? refusal('summaryOf() was called by a mapper with no `summary`. Add one that starts a summary.');
  const table = new SummaryTable({
    start,
    emit: context.task.emit,
    capacity: spec.tableSize ?? DEFAULT_TABLE_SIZE,
    copiesKeys: input === 'lines',
  });
  let tally: Tally;
  let current: unknown;
  let isMapping = false;
  let outcome: 'kept' | 'filtered' | 'rejected' = 'kept';
  const task = {
    ...context.task,
    summaryOf: table.get.bind(table),
    // However often these are called, a row counts once.
    filter(): void {
      if (outcome === 'kept') tally.filtered++;
      if (outcome === 'kept') outcome = 'filtered';
    },
    reject(reason: string): void {
      if (outcome === 'filtered') tally.filtered--;
      if (outcome !== 'rejected') tally.reject(tally.lines, null, String(reason), String(current));
      outcome = 'rejected';
    },
  };
  let hasReturnedRecords = false;
  const inspect = (returned: unknown): void => {
    refuseUnfinished('map', returned);
    hasReturnedRecords ||= context.output.records === 0 && !spec.end && looksLikeRecords(returned);
  };
  const visitor: RowVisitor = {
    beginSplit({ name }, splitTally) {
      tally = splitTally;
      context.place = () => (isMapping ? `this row of ${name}: ${JSON.stringify(current, withBigints)}` : undefined);
    },
    visit(row) {
      current = row;
      isMapping = true;
      outcome = 'kept';
      const returned: unknown = spec.map(row, task);
      if (returned !== undefined) inspect(returned);
      table.flushIfFull();
      isMapping = false;
    },
    finish() {
      if (current !== undefined) refuseUnfinished('end', spec.end?.(task));
      table.flush();
      if (hasReturnedRecords && context.output.records === 0) throw onlyReturned('map');
    },
  };
  return mapInput(spec.reads, visitor, context);
}

function withBigints(_name: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
