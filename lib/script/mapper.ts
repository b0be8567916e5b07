import type { RowBatch, Tally } from '../input/reading.ts';
import { Failure } from '../base/errors.ts';
import { batchesOf } from './batches.ts';
import { chunksOf, STDIN } from './descriptors.ts';
import { Ledger } from './ledger.ts';
import { refusal } from './make-task.ts';
import type { KeyField } from './output.ts';
import { piecesOf } from './pieces.ts';
import { runScript, type Script } from './run-script.ts';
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
>(typed: MapperSpec<J, Name, Taken, Side, Summary>): void {
  const spec = typed as unknown as AnyMapper;
  const input = spec.job.inputs[spec.reads] as Input | undefined;
  const reads =
    typeof input === 'object'
      ? `a ${input.dataset.name} table with the columns ${input.columns.join(', ')}`
      : 'lines of text';
  runScript(spec, { name: 'mapper', reads, input }, (script) => {
    if (input === undefined)
      throw new Failure(`${spec.job.name} has no input called "${spec.reads}". Correct \`reads\`.`);
    return mapAll(spec, input, script);
  });
}

async function mapAll(spec: AnyMapper, input: Input, script: Script): Promise<void> {
  const { output, period, overrides } = script;
  const ledger = new Ledger(spec.reads, script.budget, script.reporter);
  const start =
    spec.summary ?? refusal('summaryOf() was called by a mapper with no `summary`. Add one that starts a summary.');
  const table = new SummaryTable({
    start,
    emit: script.task.emit,
    capacity: spec.tableSize ?? DEFAULT_TABLE_SIZE,
    copiesKeys: input === 'lines',
  });
  let tally: Tally & { close(): void };
  let current: unknown;
  let isMapping = false;
  const task = {
    ...script.task,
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
    // First, so that a bare script past its budget emits as little as it can.
    ledger.settle();
    if (current !== undefined) refusePromise(spec.end?.(task));
    table.flush();
  };

  const stage = openStage<RowBatch<unknown>>(output, visitAll, finish);
  for (const piece of piecesOf(spec.reads, script.args.files)) {
    tally = ledger.open(piece.name, piece.start);
    script.place = () => (isMapping ? `this row of ${piece.name}: ${JSON.stringify(current)}` : undefined);
    for await (const batch of batchesOf(piece, input, { period, overrides, tally })) {
      await stage.write(batch);
      if (ledger.isDoomed) break;
    }
    tally.close();
    if (!ledger.isDoomed) continue;
    // Hadoop fails a task that leaves input unread.
    if (piece.kind !== 'file') for (const chunk of chunksOf(STDIN)) void chunk;
    break;
  }
  await stage.end();
}

function refusePromise(returned: unknown): void {
  if (returned === undefined || !(returned instanceof Promise)) return;
  throw new Failure('map() and end() cannot be async, as nothing waits for them. Load what they need as a side input.');
}
