import type { Accumulator } from '../../stats/accumulator.ts';
import type { Row } from '../encoding/values.ts';
import type { CallSite } from './faults.ts';

// A chain is a graph of these nodes. They are plain data, so any copy of the library can run a chain that another built.

export type Callback = (row: unknown, task: object) => unknown;

export interface SortField {
  name: string;
  descending: boolean;
}

interface Common {
  /** Where the user called the verb. */
  site: CallSite;
  parents: readonly Node[];
  /** The names of its rows' fields, where the verbs alone tell them. */
  fields: readonly string[] | undefined;
  /** What its callbacks, and later ones, find in `task.side`. */
  sideInputs: Readonly<Record<string, SideNode>>;
}

export type Aggregation =
  | { kind: 'count' }
  | { kind: 'count' | 'sum' | 'mean' | 'min' | 'max' | 'countDistinct'; of: string | Callback }
  | { kind: 'quantile'; of: string | Callback; share: number }
  | { kind: 'accumulate'; start: () => Accumulator; add: (total: Accumulator, row: unknown, task: object) => unknown };

export type InputNode = Common & { verb: 'input'; name: string };
export type CallbackNode = Common & { verb: 'map' | 'filter' | 'flatMap'; fn: Callback };
export type AsyncNode = Common & { verb: 'mapAsync'; fn: Callback; concurrency: number };
export type SelectNode = Common & { verb: 'select'; fields: readonly string[] };
export type PipeNode = Common & { verb: 'pipe'; command: string; files: readonly string[] };
export type SideNode = Common & { verb: 'side'; name: string; other: Node; load: Callback };
export type ConcatNode = Common & { verb: 'concat' };

export type AggregateNode = Common & {
  verb: 'aggregate' | 'distinct';
  keys: readonly string[];
  aggregations: readonly (readonly [name: string, Aggregation])[];
};

export type ReduceNode = Common & {
  verb: 'reduce';
  keys: readonly string[];
  order: readonly SortField[];
  fn: (rows: Iterable<unknown>, key: Row, task: object) => unknown;
};

export const JOIN_TYPES = ['inner', 'left', 'full', 'semi', 'anti'] as const;
export type JoinType = (typeof JOIN_TYPES)[number];

/** A join's side is its place among the join's parents. */
export type JoinSide = 0 | 1;
export const LEFT = 0;
export const RIGHT = 1;
export const JOIN_SIDES = [LEFT, RIGHT] as const;

export type JoinNode = Common & {
  verb: 'join';
  type: JoinType;
  /** The key's fields on the left, and those on the right that they are to equal. */
  keys: readonly [left: readonly string[], right: readonly string[]];
  /** A joined row starts with the key, as it does where `on` only lists names. */
  hasKeyFirst: boolean;
  where?: (left: unknown, right: unknown, task: object) => unknown;
  /** For a side that may be missing and whose fields the verbs do not tell, the side input that lists them. */
  fieldLists: readonly (SideNode | undefined)[];
};

export type SortNode = Common & { verb: 'sortBy'; order: readonly SortField[]; limit?: number };

/** A verb that works inside a script, a row at a time. */
export type StageNode = CallbackNode | AsyncNode | SelectNode | PipeNode | SideNode | ConcatNode;
export type ShuffleNode = AggregateNode | ReduceNode | JoinNode | SortNode;
export type Node = InputNode | StageNode | ShuffleNode;

export function isShuffle(node: Node): node is ShuffleNode {
  return isAggregate(node) || ['reduce', 'join', 'sortBy'].includes(node.verb);
}

export function isAggregate(node: Node): node is AggregateNode {
  return node.verb === 'aggregate' || node.verb === 'distinct';
}

/** Whether a join only chooses among its left rows. */
export function onlyFilters(type: JoinType): boolean {
  return type === 'semi' || type === 'anti';
}

/** Whether the rows of a side that have no match are in the join's result. */
export function keepsUnmatched(type: JoinType, joinSide: JoinSide): boolean {
  return type === 'full' || (joinSide === LEFT && (type === 'left' || type === 'anti'));
}

export function otherSide(joinSide: JoinSide): JoinSide {
  return joinSide === LEFT ? RIGHT : LEFT;
}

/** The input that a node's first rows descend from. */
export function firstInputOf(node: Node): string {
  while (node.verb !== 'input') [node] = node.parents;
  return node.name;
}

/** The shuffle whose order a node's rows still have. */
export function orderSourceOf(node: Node): ShuffleNode | undefined {
  for (; !isShuffle(node); [node] = node.parents) if (['input', 'pipe', 'concat'].includes(node.verb)) return undefined;
  return node;
}

/** Whether each group's rows keep the order of a `sortBy` before it, as they would in an array. */
export function followsSort({ order, parents }: ReduceNode): boolean {
  return order.length === 0 && orderSourceOf(parents[0])?.verb === 'sortBy';
}

export function ascending(names: readonly string[]): SortField[] {
  return names.map((name) => ({ name, descending: false }));
}

/** The user's functions that a node calls. */
export function callbacksOf(node: Node): ((...args: never[]) => unknown)[] {
  if ('fn' in node) return [node.fn];
  if (node.verb === 'join') return node.where ? [node.where] : [];
  if (!isAggregate(node)) return [];
  return node.aggregations.flatMap(([, each]): ((...args: never[]) => unknown)[] => {
    if ('add' in each) return [each.add];
    return 'of' in each && typeof each.of !== 'string' ? [each.of] : [];
  });
}
