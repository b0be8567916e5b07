import type { Accumulator } from '../stats/accumulator.ts';
import type { CallSite } from './faults.ts';
import type { JoinType } from './types.ts';

// A chain is a graph of these nodes. They are plain data, so any copy of the library can run a chain that another built.

export type Row = Record<string, unknown>;
export type Callback = (row: unknown, task: object) => unknown;

export interface SortField {
  name: string;
  descending: boolean;
}

interface Common {
  /** Where the user called the verb. */
  site: CallSite;
  parents: readonly Node[];
  /** The names of its rows' fields, where they are known before any row is seen. */
  fields: readonly string[] | undefined;
  /** What its callbacks, and later ones, find in `task.side`. */
  sides: Readonly<Record<string, SideNode>>;
}

export type Aggregation =
  | { kind: 'count' }
  | { kind: 'sum' | 'mean' | 'min' | 'max' | 'countDistinct'; of: string | Callback }
  | { kind: 'quantile'; of: string | Callback; share: number }
  | { kind: 'accumulate'; start: () => Accumulator; add: (total: Accumulator, row: unknown, task: object) => unknown };

export type InputNode = Common & { verb: 'input'; name: string };
export type CallbackNode = Common & { verb: 'map' | 'filter' | 'flatMap'; fn: Callback };
export type AsyncNode = Common & { verb: 'mapAsync'; fn: Callback; concurrency: number };
export type PipeNode = Common & { verb: 'pipe'; command: string; files: readonly string[] };
export type SideNode = Common & { verb: 'side'; name: string; other: Node; load: Callback };
export type ConcatNode = Common & { verb: 'concat' };

export type AggregateNode = Common & {
  verb: 'aggregate';
  keys: readonly string[];
  aggregations: readonly (readonly [name: string, Aggregation])[];
};
export type ReduceNode = Common & {
  verb: 'reduce';
  keys: readonly string[];
  order: readonly SortField[];
  fn: (rows: Iterable<unknown>, key: Row, task: object) => unknown;
};
export type JoinNode = Common & {
  verb: 'join';
  keys: readonly string[];
  type: JoinType;
  /** For a side that may be missing and whose fields only its rows can tell, the side input that lists them. */
  fieldLists: readonly (SideNode | undefined)[];
};
export type SortNode = Common & {
  verb: 'sortBy';
  order: readonly SortField[];
  limit?: number;
  /** Set on the sort that the compiler adds to a result with no order, so that it is the same bytes on every engine. */
  implicit?: 'as printed' | 'as before';
};

/** A verb that works inside a script, a row at a time. */
export type StageNode = CallbackNode | AsyncNode | PipeNode | SideNode | ConcatNode;
export type ShuffleNode = AggregateNode | ReduceNode | JoinNode | SortNode;
export type Node = InputNode | StageNode | ShuffleNode;

export function isShuffle(node: Node): node is ShuffleNode {
  return ['aggregate', 'reduce', 'join', 'sortBy'].includes(node.verb);
}

/** The input that a node's first rows descend from. */
export function firstInputOf(node: Node): string {
  while (node.verb !== 'input') [node] = node.parents;
  return node.name;
}

/** The aggregations that need a group's values in order, and so send each value through the shuffle in the key. */
export function valueStreamsOf({ aggregations }: AggregateNode): (string | Callback)[] {
  const sources = aggregations.flatMap(([, each]) =>
    each.kind === 'countDistinct' || each.kind === 'quantile' ? [each.of] : [],
  );
  return [...new Set(sources)];
}

/** A call as the user might have written it, less its callbacks. `withValues` adds what options usually decide. */
export function describeNode(node: Node, withValues: boolean = false): string {
  const list = (order: readonly SortField[]): string =>
    order.map(({ name, descending }) => (descending ? `-${name}` : name)).join(', ');
  const value = (text: unknown): string => (withValues ? String(text) : '');
  switch (node.verb) {
    case 'input':
      return node.name;
    case 'side':
      return `side(${node.name})`;
    case 'pipe':
      return `pipe(${value(node.command)})`;
    case 'aggregate': {
      const calls = node.aggregations.map(([name, each]) => {
        const of = 'of' in each && typeof each.of === 'string' ? each.of : '';
        return `${name}: ${each.kind}(${of}${'share' in each ? value(`, ${each.share}`) : ''})`;
      });
      return `groupBy(${node.keys.join(', ')}).aggregate(${calls.join(', ')})`;
    }
    case 'reduce':
      return `groupBy(${node.keys.join(', ')})${node.order.length > 0 ? `.orderBy(${list(node.order)})` : ''}.reduce()`;
    case 'join':
      return `join(${node.keys.join(', ')}; ${node.type})`;
    case 'sortBy':
      return `sortBy(${list(node.order)})${node.limit === undefined ? '' : `.limit(${value(node.limit)})`}`;
    default:
      return `${node.verb}()`;
  }
}
