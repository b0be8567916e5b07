import type { RowBatch, Tally } from '../input/reading.ts';
import { Failure } from '../base/errors.ts';
import { refusal, type TaskContext } from './context.ts';
import type { KeyField } from './output.ts';
import { runScript } from './process.ts';
import { RowCounter } from './row-counter.ts';
import type { TaskSpec } from './run-task.ts';
import { batchesOf, splitsOf } from './splits.ts';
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

/** A mapper for `runTask`. */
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

async function mapAll(spec: AnyMapper, input: Input | undefined, context: TaskContext): Promise<void> {
  if (input === undefined)
    throw new Failure(`${spec.job.name} has no input called "${spec.reads}". Correct \`reads\`.`);
  const { output, period, overrides } = context;
  const counter = new RowCounter(spec.reads, context.budget, context.reporter);
  const start =
    spec.summary ?? refusal('summaryOf() was called by a mapper with no `summary`. Add one that starts a summary.');
  const table = new SummaryTable({
    start,
    emit: context.task.emit,
    capacity: spec.tableSize ?? DEFAULT_TABLE_SIZE,
    copiesKeys: input === 'lines',
  });
  let tally: Tally & { close(): void };
  let current: unknown;
  let isMapping = false;
  const task = {
    ...context.task,
    summaryOf: table.get.bind(table),
    filter: (): void => void tally.filtered++,
    reject: (reason: string): void => tally.reject(tally.lines, null, reason, String(current)),
  };
  const visit = (row: unknown): void => {
    current = row;
    refusePromise(spec.map(row, task));
    table.flushIfFull();
  };
  const visitAll = (batch: RowBatch<unknown>): void => {
    isMapping = true;
    batch.forEach(visit);
    isMapping = false;
  };
  const finish = (): void => {
    // This comes first, so that a standalone script past its budget fails before it emits its summaries.
    counter.finish();
    if (current !== undefined) refusePromise(spec.end?.(task));
    table.flush();
  };

  const stage = openStage<RowBatch<unknown>>(output, visitAll, finish);
  for (const split of splitsOf(spec.reads, context)) {
    tally = counter.open(split.name, split.start);
    context.place = () => (isMapping ? `this row of ${split.name}: ${JSON.stringify(current)}` : undefined);
    for await (const batch of batchesOf(split, input, { period, overrides, tally })) {
      await stage.write(batch);
      if (counter.mustStop) break;
    }
    tally.close();
    if (!counter.mustStop) continue;
    // Hadoop fails a task that leaves input unread.
    if (split.kind !== 'file') for (const chunk of context.io.input()) void chunk;
    break;
  }
  await stage.end();
}

function refusePromise(returned: unknown): void {
  if (returned === undefined || !(returned instanceof Promise)) return;
  throw new Failure('map() and end() cannot be async, as nothing waits for them. Load what they need as a side input.');
}
