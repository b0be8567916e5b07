import type { TaskContext } from '../../script/context.ts';
import { reduceInput } from '../../script/reducer.ts';
import type { TaskSpec } from '../../script/run-task.ts';
import type { Inputs } from '../../script/task.ts';
import type { Chain } from '../api/job.ts';
import type { Graph } from '../graph/graph.ts';
import { firstInputOf, type JoinNode } from '../graph/nodes.ts';
import { unwritable } from '../operators/faults.ts';
import { FlatTable, TableBuilder } from '../operators/join/flat-table.ts';
import { type Receiver, stage, type TaskServices, type Wait, writer } from '../operators/operator.ts';
import { resultWriter, RowPrinter } from '../operators/result.ts';
import { type Stored, storeReader } from '../operators/store.ts';
import { type InputOperator, isShuffling, type MapSideJoin } from '../plan/plan.ts';
import { type Branch, inputOf, loadsOf, type Share, type Stage, writesResult } from '../plan/share.ts';
import { openBranch, openSink, shuffleReader, type Workshop } from './branch.ts';
import { borrowedFieldsOf, feedStored, inputVisitor, LateRejects } from './feed.ts';
import { SideInputs } from './side-inputs.ts';
import type { Sources } from './sources.ts';

/** A table whose size was not measured starts with room for this many rows, and grows. */
const FIRST_ROWS = 1 << 12;

/** What a script says of itself, which it must know before its options are parsed and its chain is built. */
export function specOf({ inputs, options }: Chain, name: string, share: Share, writes: string): Omit<TaskSpec, 'work'> {
  const { kind } = share;
  const input = inputOf(share);
  return {
    kind,
    sides: loadsOf(share),
    input: input === undefined ? undefined : inputs[input],
    reads: input ?? `the ${kind === 'reducer' ? 'sorted ' : ''}records of the scripts before it`,
    script: {
      job: { name, inputs, options, columns: {}, order: [] },
      writes: writesResult(share) ? 'result' : writes,
      takes: Object.keys(options),
    },
  };
}

/** Does the work of one of a chain's scripts. With `takeResult`, the result's rows go there as well as being printed. */
export async function runShare(
  chain: Chain,
  graph: Graph,
  share: Share,
  sources: Sources,
  given: TaskContext,
  takeResult?: (row: unknown) => void,
): Promise<void> {
  const context = Object.assign(given, { job: { ...given.job, inputs: inputsOf(chain, graph, share) } });
  const { output, reporter, environment, role } = context;
  const sideInputs = new SideInputs(share, graph, context);
  const late = new LateRejects(context);
  const tables = new Map<string, FlatTable>();
  const shop: Workshop = {
    graph,
    tables,
    services: servicesOf(context, sideInputs, sources),
    readStore: (source) => sideInputs.readStore(source),
    accountOf: (node, rejectFile = context.io.name) => late.accountOf(firstInputOf(node), rejectFile),
    newPrinter: () => new RowPrinter(chain.columns, chain.site, environment.columns ?? graph.end.fields),
  };
  await sideInputs.open(sources);
  for (const join of share.branches.flatMap(({ stages }) => stages)) {
    if (join.kind === 'map-side join' && !tables.has(join.id))
      tables.set(join.id, await loadTable(join, shop, sources, context));
  }

  const endOf = ({ sink }: Branch): Receiver => {
    const end = sink ? openSink(sink, shop) : resultWriter(shop.newPrinter(), role === 'unranked', shop.services);
    // Rows that only go to this step's own shuffle are not its output, and need not be slowed by counting.
    if (share.hasReducer && share.kind === 'mapper') return end;
    context.rowsOut ??= 0;
    return stage((row, place) => {
      (context.rowsOut as number)++;
      if (!sink) takeResult?.(row);
      return end.push(row, place);
    }, end);
  };
  const input = inputOf(share);
  const borrowed = input === undefined ? undefined : borrowedFieldsOf(context.job.inputs[input]);
  const receivers = share.branches.map((branch) => openBranch(branch, endOf(branch), borrowed, shop));
  if (input === undefined) await readRecords(share, receivers, shop, context);
  else await sources.readInput(input, inputVisitor(receivers[0], context.job.inputs[input]), context);
  late.finish();
  // Hadoop drops the output of a reducer that got no line, and a count of no rows must still give its 0.
  output.flush();
  if (!output.hasWritten) reporter.note({ kind: 'empty' });
}

/** Each input with the columns that the chain selects, and those of them whose values this script does not need. */
function inputsOf({ inputs }: Chain, graph: Graph, { branches }: Share): Inputs {
  const tables = branches.flatMap(({ stages }) =>
    stages.flatMap(({ table }) => (table && 'origin' in table ? [table] : [])),
  );
  const read = [...branches, ...tables]
    .map(({ origin }) => origin)
    .filter((origin): origin is InputOperator => origin.kind === 'input');
  const entries = Object.entries(graph.narrowed(inputs)).map(([name, input]) => {
    const unread = read.find((each) => each.input === name)?.unread;
    return [name, input === 'lines' || !unread ? input : { ...input, unread }];
  });
  return Object.fromEntries(entries) as Inputs;
}

function servicesOf(
  { output, task, io, reporter }: TaskContext,
  sideInputs: SideInputs,
  { copyFiles }: Sources,
): TaskServices {
  const services: TaskServices = {
    output,
    count: task.count,
    status: task.status,
    log: io.log,
    note: (note) => reporter.note(note),
    doubt: (text, holds) => reporter.doubt(text, holds),
    audience: reporter.step !== undefined ? 'launcher' : reporter.isTask ? 'nobody' : 'person',
    sideInput: (node) => sideInputs.valueOf(node, services),
    copyFiles,
  };
  return services;
}

async function loadTable(
  join: Stage & MapSideJoin,
  shop: Workshop,
  sources: Sources,
  context: TaskContext,
): Promise<FlatTable> {
  const { table, held } = join;
  const node = shop.graph.nodes[join.node] as JoinNode;
  const builder = new TableBuilder(join.sides[held].sends, join.tableRows ?? FIRST_ROWS);
  if (table && 'origin' in table) {
    const name = inputOf({ branches: [table] }) as string;
    const input = context.job.inputs[name];
    const end = writer((row, place) => {
      try {
        builder.addRow(row);
      } catch (error) {
        throw unwritable(error, node, row, place);
      }
    });
    await sources.loadInput(name, inputVisitor(openBranch(table, end, borrowedFieldsOf(input), shop), input), context);
  } else if (table) for (const stored of shop.readStore(table)) builder.addStored(stored);
  return new FlatTable(builder.seal(), node, held);
}

/** Feeds the branches of a reducer, or of a mapper that reads earlier steps. */
async function readRecords(
  { branches }: Share,
  receivers: Receiver[],
  shop: Workshop,
  context: TaskContext,
): Promise<void> {
  const accounts = branches.map(({ origin, rejectFile }) => shop.accountOf(shop.graph.nodes[origin.node], rejectFile));
  const drain = async (): Promise<void> => {
    for (const receiver of receivers) await receiver.drain();
  };
  const [{ origin }] = branches;
  if (isShuffling(origin)) {
    const read = shuffleReader(origin, shop);
    await reduceInput(context, (records) => read(records, accounts[0], receivers[0].push));
  } else {
    const readers = new Map<string, ((stored: Stored) => Wait)[]>();
    for (const [i, { origin: store }] of branches.entries())
      readers.set(store.id, [...(readers.get(store.id) ?? []), storeReader(accounts[i], receivers[i])]);
    await feedStored(readers, drain, context);
  }
  await drain();
  for (const receiver of receivers) receiver.end();
}
