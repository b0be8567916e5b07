import type { Output } from '../../script/output.ts';
import { rowCopier } from '../encoding/compiled.ts';
import type { Graph } from '../graph/graph.ts';
import type { AggregateNode, JoinNode, JoinSide, Node, ReduceNode, StageNode } from '../graph/nodes.ts';
import { aggregateReader } from '../operators/aggregate/reader.ts';
import { aggregateWriter } from '../operators/aggregate/writer.ts';
import { asyncStage, filterStage, flatMapStage, mapStage, selectStage } from '../operators/callbacks.ts';
import type { FlatTable } from '../operators/join/flat-table.ts';
import { keyFilter } from '../operators/join/key-filter.ts';
import { mapSideJoin } from '../operators/join/map-side-join.ts';
import { joinReader, joinWriter } from '../operators/join/shuffle-join.ts';
import { type Receiver, stage, type TaskServices } from '../operators/operator.ts';
import { pipeStage } from '../operators/pipe.ts';
import { type Account, Place } from '../operators/place.ts';
import type { RecordReader } from '../operators/records.ts';
import { reduceReader, reduceWriter } from '../operators/reduce.ts';
import { firstOfConcat, type RowPrinter } from '../operators/result.ts';
import { sortOf, sortReader, sortWriter } from '../operators/sort.ts';
import { type Stored, storeWriter } from '../operators/store.ts';
import { taskShuffle } from '../operators/task-shuffle.ts';
import { isShuffling, type Operator, type ShuffleOperator } from '../plan/plan.ts';
import type { Branch, Stage, StoreSource } from '../plan/share.ts';

/** What the operators of one script are made from. */
export interface Workshop {
  graph: Graph;
  services: TaskServices;
  /** By the id of the join that holds it. */
  tables: ReadonlyMap<string, FlatTable>;
  readStore: (source: StoreSource) => Iterable<Stored>;
  /** For the rows that come out of a node's shuffle or store. */
  accountOf: (node: Node, rejectFile: string | undefined) => Account;
  newPrinter: () => RowPrinter;
}

/**
 * Links a branch's operators in front of `end`. `borrowed` are the fields of its rows, if those are one object that an
 * input's reader reuses. They are copied only for the first operator that might keep or change them.
 */
export function openBranch(
  branch: Branch,
  end: Receiver,
  borrowed: readonly string[] | undefined,
  shop: Workshop,
): Receiver {
  const { stages, origin, sink } = branch;
  const passesRowsOn = (each: Stage): boolean =>
    each.kind === 'stage'
      ? each.isIdle || ['filter', 'side', 'concat'].includes(shop.graph.nodes[each.node].verb)
      : each.kind === 'key filter';
  const found = stages.findIndex((each) => !each.onlyLooks || !passesRowsOn(each));
  const last = found < 0 ? stages.length : found;
  const needsCopy = borrowed && !(stages.at(last) ?? sink?.operator)?.onlyLooks;
  const copying = (index: number, next: Receiver): Receiver => {
    if (!needsCopy || index !== last) return next;
    const [copy, { push }] = [rowCopier(borrowed), next];
    return stage((row, place) => push(copy(row), place), next);
  };
  return stages.reduceRight(
    (next, each, index) => copying(index, openStage(each, stages[index - 1] ?? origin, next, shop)),
    copying(stages.length, end),
  );
}

function openStage(operator: Stage, before: Operator, next: Receiver, shop: Workshop): Receiver {
  const { services } = shop;
  const node = shop.graph.nodes[operator.node];
  const account = (): Account => shop.accountOf(node, operator.rejectFile);
  if (isShuffling(operator)) {
    const writerTo = (output: Output): Receiver =>
      shuffleWriter(operator, 0, { ...shop, services: { ...services, output } });
    return taskShuffle(writerTo, shuffleReader(operator, shop), account(), next);
  }
  if (operator.kind === 'map-side join') {
    const table = shop.tables.get(operator.id) as FlatTable;
    return mapSideJoin(node as JoinNode, operator, table, new Place(account()), services, next);
  }
  if (operator.kind === 'key filter')
    return keyFilter(node as JoinNode, operator, shop.readStore(operator.table as StoreSource), services, next);
  const { sends, isIdle, notesFields } = operator as Extract<Stage, { kind: 'stage' }>;
  const verb = node as StageNode;
  switch (verb.verb) {
    case 'map':
      return mapStage(verb, services, next);
    case 'filter':
      return filterStage(verb, services, next);
    case 'flatMap':
      return flatMapStage(verb, services, next);
    case 'mapAsync':
      return asyncStage(verb, services, next);
    case 'select':
      return isIdle ? next : selectStage(verb, sends, next);
    case 'pipe':
      return pipeStage(verb, services, next);
    case 'concat':
      return notesFields && before.id === operator.inputs[0] ? firstOfConcat(services, next) : next;
    case 'side':
      return next;
  }
}

/** The end of a branch that does not give the result. */
export function openSink({ operator, joinSide }: NonNullable<Branch['sink']>, shop: Workshop): Receiver {
  if (operator.kind === 'store') return storeWriter(shop.graph.nodes[operator.node], operator, shop.services);
  return shuffleWriter(operator as ShuffleOperator, joinSide, shop);
}

function shuffleWriter(
  operator: ShuffleOperator,
  joinSide: JoinSide,
  { graph, services, newPrinter }: Workshop,
): Receiver {
  const node = graph.nodes[operator.node];
  switch (operator.kind) {
    case 'aggregate':
      return aggregateWriter(node as AggregateNode, services);
    case 'reduce':
      return reduceWriter(node as ReduceNode, services);
    case 'sort':
      return sortWriter(sortOf(node, operator), operator, newPrinter(), services);
    case 'shuffle join':
      return joinWriter(node as JoinNode, operator, joinSide, services);
  }
}

export function shuffleReader(operator: ShuffleOperator, { graph, services }: Workshop): RecordReader {
  const node = graph.nodes[operator.node];
  switch (operator.kind) {
    case 'aggregate':
      return aggregateReader(node as AggregateNode);
    case 'reduce':
      return reduceReader(node as ReduceNode, services);
    case 'sort':
      return sortReader(sortOf(node, operator));
    case 'shuffle join':
      return joinReader(node as JoinNode, operator, services);
  }
}
