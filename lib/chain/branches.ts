import { escapeField } from '../protocol/escapes.ts';
import type { Group } from '../script/groups.ts';
import type { Columns } from '../script/result-columns.ts';
import { aggregateReader, aggregateWriter } from './aggregate.ts';
import { type Branch, type Compiled, roundedFieldOf } from './compile.ts';
import { type Position, snapshotOf } from './faults.ts';
import { joinReader, joinWriter } from './join.ts';
import { keyWriter } from './keys.ts';
import type { Row, ShuffleNode, SortNode, StageNode } from './nodes.ts';
import { pipeStage } from './pipe.ts';
import {
  orderMarker,
  reduceReader,
  reduceWriter,
  sortedRows,
  sortWriter,
  storeWriter,
  type Writer,
} from './records.ts';
import { asDeclared, declaredColumns, type RowPrinter } from './result.ts';
import { asyncStage, callbackStage, type Host, pushAll, type Receiver, type Wait } from './stages.ts';
import { isPlainObject } from './values.ts';

/** What a script's branches share. */
export interface Setting {
  host: Host;
  compiled: Compiled;
  columns: Columns;
  newPrinter: () => RowPrinter;
  resultWriter: (position: Position) => Writer;
  /** Told the fields of the first row that reaches a `concat` from the rows it was called on. */
  onFirstOfConcat: (fields: string[]) => void;
}

/** A branch that takes rows. Whoever pushes them keeps `position` up to date. */
export interface OpenBranch extends Receiver {
  position: Position;
  /** Call it after the last `drain`. */
  end: () => void;
}

export function openBranch(branch: Branch, position: Position, setting: Setting): OpenBranch {
  const { host } = setting;
  const { stages } = branch;
  // A verb that holds rows back, or gives many for one, parts the position before it from the position after it.
  const positions = [position];
  for (const { verb } of stages) {
    const before = positions[positions.length - 1];
    const view = (): Position => Object.create(before, { filter: { value: undefined } }) as Position;
    positions.push(verb === 'mapAsync' || verb === 'pipe' ? snapshotOf(before) : verb === 'flatMap' ? view() : before);
  }
  const writer = writerOf(branch, positions[stages.length], setting);
  const stageOf = (next: Receiver, node: StageNode, i: number): Receiver => {
    if (node.verb === 'side') return next;
    if (node.verb === 'concat') {
      return node.parents[0] === (stages[i - 1] ?? branch.origin) ? notingFields(next, setting) : next;
    }
    if (node.verb === 'pipe') return pipeStage(node, positions[i], positions[i + 1], host, next);
    if (node.verb === 'mapAsync') return asyncStage(node, positions[i], positions[i + 1], host, next);
    return callbackStage(node, positions[i], host, next);
  };
  const first = stages.reduceRight(stageOf, { push: writer.write, drain: () => {} });
  return { ...first, position, end: () => writer.end?.() };
}

/** Pushes the rows that a shuffle gives. `records` is undefined if there are none. */
export function readShuffle(
  node: ShuffleNode,
  records: Group | undefined,
  { position, push }: OpenBranch,
  setting: Setting,
): Wait {
  if (!records)
    return node.verb === 'aggregate' && node.keys.length === 0 ? push(aggregateReader(node)(undefined)) : undefined;
  if (node.verb === 'sortBy') return pushAll(sortedRows(node, records, position), push);
  let pushGroup: (group: Group) => Wait;
  if (node.verb === 'reduce') pushGroup = reduceReader(node, position, setting.host, push);
  else if (node.verb === 'join') pushGroup = joinReader(node, setting, push);
  else {
    const rowOf = aggregateReader(node);
    pushGroup = (group) => push(rowOf(group));
  }
  return pushAll(records.groups(Math.max(1, node.keys.length)), (group) => {
    position.key = group.key;
    return pushGroup(group);
  });
}

function writerOf({ sink }: Branch, position: Position, setting: Setting): Writer {
  const { host, compiled } = setting;
  if (sink.kind === 'result') return setting.resultWriter(position);
  if (sink.kind === 'store') return storeWriter(sink.node, sink.id, compiled.ordered.has(sink.node), position, host);
  switch (sink.node.verb) {
    case 'aggregate':
      return aggregateWriter(sink.node, position, host);
    case 'reduce':
      return reduceWriter(sink.node, position, host);
    case 'join':
      return joinWriter(sink.node, sink.side, position, setting);
    case 'sortBy':
      return sortWriter(sink.node, sortKeyWriter(sink.node, position, setting), position, host);
  }
}

function sortKeyWriter(node: SortNode, position: Position, setting: Setting): (row: unknown) => string {
  if (node.implicit === 'as before') {
    const mark = orderMarker(position);
    return () => escapeField(mark());
  }
  if (node.implicit === 'as printed') {
    // Parts with no order are merged by each column in turn, as text.
    const printer = setting.newPrinter();
    return (row) => escapeField(printer.cellsOf(row).map(escapeField).join('\t'));
  }
  const { last, order } = setting.compiled;
  const rounded = node === last.origin && order ? roundedFieldOf(node, setting.columns) : undefined;
  const column = declaredColumns(setting.columns).get(node.order[rounded ?? 0].name);
  const exact = keyWriter(node.order, node, position);
  if (rounded === undefined || !column) return exact;
  const { name } = column;
  const asPrinted = keyWriter([node.order[rounded]], node, position);
  return (row) => {
    const fields = exact(row).split('\t');
    return fields.toSpliced(rounded, 0, asPrinted({ [name]: asDeclared((row as Row)[name], column) })).join('\t');
  };
}

function notingFields({ push, drain }: Receiver, { onFirstOfConcat }: Setting): Receiver {
  let isFirst = true;
  return {
    drain,
    push(row) {
      if (isFirst && isPlainObject(row)) onFirstOfConcat(Object.keys(row));
      isFirst = false;
      return push(row);
    },
  };
}
