import type { Input, Inputs } from '../../script/task.ts';
import { isSameList } from '../encoding/rows.ts';
import { type CallbackFacts, type MadeField, NOTHING_KNOWN, readCallback, type Signature } from './callbacks/facts.ts';
import { type Graph, textMarkOf } from './graph.ts';
import { joinedFields } from './joined-fields.ts';
import {
  type AggregateNode,
  callbacksOf,
  isAggregate,
  type JoinNode,
  keepsUnmatched,
  LEFT,
  type Node,
  onlyFilters,
  RIGHT,
} from './nodes.ts';

/** What a dataset declares a field to be, as far as a plan cares. */
export type FieldType = 'text' | 'number' | 'date' | 'date-time';

/** What is known of a node's rows before any is seen. */
export interface KnownFields {
  /** All the fields that the verbs and the callbacks' texts show. Undefined if they do not show all. */
  names: readonly string[] | undefined;
  /** Every row has exactly these, in this order. */
  isCertain: boolean;
  /** For the fields that still have the values of an input. */
  types: ReadonlyMap<string, FieldType>;
  /** Fields that a callback made, and that no shuffle has yet checked to be plain data. */
  unchecked: readonly string[];
  /** After a verb that takes a row at a time, the field of that row from which each field has its value. */
  origins?: ReadonlyMap<string, string>;
}

const UNKNOWN: KnownFields = { names: undefined, isCertain: false, types: new Map(), unchecked: [] };

const TYPE_OF_KIND: Readonly<Record<string, FieldType | undefined>> = {
  text: 'text',
  number: 'number',
  integer: 'number',
  bigint: 'number',
  date: 'date',
  'date-time': 'date-time',
  'unix-time': 'date-time',
};

/** What can be told of each node's callbacks and fields. Only the launcher works this out. */
export class Knowledge {
  readonly graph: Graph;
  /** For each node, the mark of the texts that were read, which each task checks against its own. */
  readonly textMarks: (number | null)[] = [];
  private readonly callbacks = new Map<Node, CallbackFacts[]>();
  private readonly fields = new Map<Node, KnownFields>();

  /** Nothing is told from a text that `isShared` does not vouch for, as the tasks may have another. */
  constructor(graph: Graph, inputs: Inputs, isShared: (text: string) => boolean = () => true) {
    this.graph = graph;
    for (const node of graph.nodes) {
      const isRead = callbacksOf(node).every((callback) => isShared(String(callback)));
      this.textMarks.push(isRead ? textMarkOf(node) : null);
      this.callbacks.set(
        node,
        readCallbacksOf(node).map((facts) => (isRead ? facts : NOTHING_KNOWN)),
      );
      this.fields.set(node, node.verb === 'input' ? fieldsOfInput(inputs[node.name]) : this.fieldsAfter(node));
    }
  }

  /** One entry for each callback. A join's `where` has one for its left row, and one for its right. */
  callbacksOf(node: Node): CallbackFacts[] {
    return this.callbacks.get(node) ?? [];
  }

  fieldsOf(node: Node): KnownFields {
    return this.fields.get(node) ?? UNKNOWN;
  }

  isSureToHave(node: Node, fields: readonly string[]): boolean {
    const { names, isCertain } = this.fieldsOf(node);
    return isCertain && fields.every((name) => names?.includes(name));
  }

  private fieldsAfter(node: Node): KnownFields {
    const parents = node.parents.map((parent) => this.fieldsOf(parent));
    const [parent = UNKNOWN] = parents;
    const [callback = NOTHING_KNOWN] = this.callbacksOf(node);
    if (isAggregate(node)) return aggregated(node, parent);
    switch (node.verb) {
      case 'side':
        return passedOn(parent, parent.names);
      case 'filter':
        return callback.reads ? passedOn(parent, parent.names) : perhapsChanged(parent, callback);
      case 'select':
        return { ...passedOn(parent, node.fields), isCertain: true, unchecked: uncheckedAmong(node.fields, parent) };
      case 'sortBy':
        return { ...parent, unchecked: [], origins: undefined };
      case 'map':
      case 'mapAsync':
      case 'flatMap':
        return callback.makes ? either(callback.makes.map((fields) => made(fields, parent, callback))) : UNKNOWN;
      case 'reduce': {
        const keys = node.keys.map((name) => ({ name, from: name }));
        const key = { ...UNKNOWN, names: node.keys, types: typesAmong(node.keys, parent) };
        const rows = callback.makes?.map((fields) => made([...keys, ...fields], key, callback));
        return { ...(rows ? either(rows) : UNKNOWN), types: key.types, origins: undefined };
      }
      case 'concat':
        return { ...either(parents), origins: undefined };
      case 'join':
        return joined(node, parents);
      default:
        return UNKNOWN;
    }
  }
}

function readCallbacksOf(node: Node): CallbackFacts[] {
  const ofRow = (gives: Signature['gives']): Signature => ({ row: 0, task: 1, gives });
  if (isAggregate(node)) {
    return node.aggregations.flatMap(([, each]) => {
      if ('add' in each) return [readCallback(each.add, { row: 1, task: 2, gives: 'value' })];
      return 'of' in each && typeof each.of !== 'string' ? [readCallback(each.of, ofRow('value'))] : [];
    });
  }
  switch (node.verb) {
    case 'map':
    case 'mapAsync':
      return [readCallback(node.fn, ofRow('row'))];
    case 'flatMap':
      return [readCallback(node.fn, ofRow('rows'))];
    case 'filter':
      return [readCallback(node.fn, ofRow('value'))];
    case 'reduce':
      return [readCallback(node.fn, { task: 2, gives: 'rows' })];
    case 'join': {
      const { where } = node;
      return where ? [LEFT, RIGHT].map((row) => readCallback(where, { row, task: 2, gives: 'value' })) : [];
    }
    default:
      return [];
  }
}

function fieldsOfInput(input: Input): KnownFields {
  if (input === 'lines') return UNKNOWN;
  const types = input.columns.flatMap((name) => {
    const type = TYPE_OF_KIND[input.dataset.fields[name].kind];
    return type ? [[name, type] as const] : [];
  });
  return { names: input.columns, isCertain: true, types: new Map(types), unchecked: [] };
}

function typesAmong(names: readonly string[], { types }: KnownFields): Map<string, FieldType> {
  return new Map([...types].filter(([name]) => names.includes(name)));
}

function uncheckedAmong(names: readonly string[], rows: KnownFields): string[] {
  return names.filter((name) => !rows.isCertain || !rows.names?.includes(name) || rows.unchecked.includes(name));
}

function passedOn(parent: KnownFields, names: readonly string[] | undefined): KnownFields {
  const types = names ? typesAmong(names, parent) : parent.types;
  return { ...parent, names, types, origins: new Map(names?.map((name) => [name, name])) };
}

/** A date stays one unless the text shows an assignment, as it only decides how a table shows it. */
function perhapsChanged({ names, types }: KnownFields, { assigns }: CallbackFacts): KnownFields {
  const dates = [...types].filter(([, type]) => type.startsWith('date') && !assigns);
  return { ...UNKNOWN, names, types: new Map(dates) };
}

function made(fields: readonly MadeField[], given: KnownFields, callback: CallbackFacts): KnownFields {
  const isWhole = fields.some((field) => 'rowWithout' in field);
  const row = callback.reads ? given : perhapsChanged(given, callback);
  if (isWhole && !row.names) return UNKNOWN;
  const pairs = fields.flatMap((field): [string, string | undefined][] =>
    'name' in field
      ? [[field.name, field.from]]
      : (row.names ?? []).filter((name) => !field.rowWithout.includes(name)).map((name) => [name, name]),
  );
  // An object puts the fields in the order that the real rows will have.
  const entries = Object.entries(Object.fromEntries(pairs));
  const passed = entries.flatMap(([name, from]) => (from === undefined ? [] : [[name, from] as const]));
  return {
    names: entries.map(([name]) => name),
    isCertain: fields.length > 0 && (!isWhole || row.isCertain),
    types: new Map(passed.flatMap(([name, from]) => [...typesAmong([from], row).values()].map((type) => [name, type]))),
    unchecked: entries
      .filter(([, from]) => from === undefined || uncheckedAmong([from], row).length > 0)
      .map(([name]) => name),
    origins: new Map(callback.reads ? passed : []),
  };
}

/** Rows that may be of any of these kinds. */
function either(kinds: readonly KnownFields[]): KnownFields {
  const [first] = kinds;
  if (kinds.length === 0) return UNKNOWN;
  const agreed = <Value>(mapOf: (kind: KnownFields) => ReadonlyMap<string, Value> | undefined): Map<string, Value> =>
    new Map(
      [...(mapOf(first) ?? [])].filter(([name, value]) => kinds.every((kind) => mapOf(kind)?.get(name) === value)),
    );
  return {
    names: kinds.every(({ names }) => names) ? [...new Set(kinds.flatMap(({ names }) => names ?? []))] : undefined,
    isCertain: kinds.every(({ isCertain, names }) => isCertain && isSameList(names ?? [], first.names ?? [])),
    types: agreed(({ types }) => types),
    unchecked: [...new Set(kinds.flatMap(({ unchecked }) => unchecked))],
    origins: agreed(({ origins }) => origins),
  };
}

function aggregated({ keys, aggregations, fields }: AggregateNode, parent: KnownFields): KnownFields {
  const types = typesAmong(keys, parent);
  for (const [name, each] of aggregations) {
    const isExtreme = (each.kind === 'min' || each.kind === 'max') && typeof each.of === 'string';
    const type = isExtreme ? parent.types.get(each.of as string) : undefined;
    if (type) types.set(name, type);
  }
  const unchecked = aggregations.filter(([, { kind }]) => kind === 'accumulate').map(([name]) => name);
  return { names: fields, isCertain: true, types, unchecked };
}

function joined(node: JoinNode, [left, right]: readonly KnownFields[]): KnownFields {
  if (onlyFilters(node.type)) return { ...left, unchecked: [], origins: undefined };
  const names = left.names && right.names && joinedFields(node, left.names, right.names).map(({ name }) => name);
  const types = new Map([...right.types, ...left.types]);
  for (const key of node.keys[LEFT].filter((name) => node.keys[RIGHT].includes(name))) {
    const mayBeEither = keepsUnmatched(node.type, RIGHT) && left.types.get(key) !== right.types.get(key);
    if (mayBeEither || !left.types.has(key)) types.delete(key);
  }
  return { names, isCertain: left.isCertain && right.isCertain, types, unchecked: [] };
}
