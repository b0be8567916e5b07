import { hashBytes } from '../../hadoop/partitioners.ts';
import type { Inputs } from '../../script/task.ts';
import { type Aggregation, callbacksOf, type JoinNode, LEFT, type Node, RIGHT, type SortField } from './nodes.ts';

/**
 * The nodes that a result needs, each after those that it reads. A plan names a node by its place here, which is the
 * same in the launcher and in each task.
 */
export class Graph {
  readonly nodes: Node[] = [];
  readonly end: Node;
  private readonly numbers = new Map<Node, number>();

  constructor(end: Node) {
    this.end = end;
    this.add(end);
  }

  numberOf(node: Node): number {
    return this.numbers.get(node) as number;
  }

  /** A line for each node. Two builds of a chain that give the same lines can follow one plan. */
  describe(withValues: boolean): string[] {
    return this.nodes.map((node) => {
      const sources = [...node.parents, ...loadedBy(node)].map((each) => this.numberOf(each) + 1);
      return describeNode(node, withValues) + (sources.length > 0 ? ` of ${sources.join(' and ')}` : '');
    });
  }

  /** The job's inputs, each with only the columns that some use of it needs. */
  narrowed(inputs: Inputs): Inputs {
    const entries = Object.entries(inputs).map(([name, input]) => {
      const isInput = (node: Node): boolean => node.verb === 'input' && node.name === name;
      const uses = this.nodes.filter((node) => [...node.parents, ...loadedBy(node)].some(isInput));
      const isLoadedWhole = uses.some((node) => loadedBy(node).some(isInput));
      if (input === 'lines' || uses.length === 0 || isLoadedWhole || uses.some(({ verb }) => verb !== 'select'))
        return [name, input];
      const wanted = [...uses.flatMap(({ fields = [] }) => fields), input.period];
      return [name, { ...input, columns: input.columns.filter((column) => wanted.includes(column)) }];
    });
    return Object.fromEntries(entries) as Inputs;
  }

  private add(node: Node): void {
    if (this.numbers.has(node)) return;
    for (const source of [...node.parents, ...loadedBy(node)]) this.add(source);
    this.numbers.set(node, this.nodes.push(node) - 1);
  }
}

/** A hash of the source text of a node's callbacks. */
export function textMarkOf(node: Node): number {
  const text = Buffer.from(callbacksOf(node).map(String).join('\n'));
  return hashBytes(text, 0, text.length);
}

/** The nodes that a node needs whole, beside the parents that stream through it. */
export function loadedBy(node: Node): Node[] {
  if (node.verb === 'side') return [node.other];
  return node.verb === 'join' ? node.fieldLists.filter((list) => list !== undefined) : [];
}

/** A call as the user might have written it, less its callbacks. `withValues` adds what options usually decide. */
export function describeNode(node: Node, withValues: boolean = false): string {
  const list = (order: readonly SortField[]): string =>
    order.map(({ name, descending }) => (descending ? `-${name}` : name)).join(', ');
  const value = (text: unknown): string => (withValues ? String(text) : '');
  const call = (each: Aggregation): string => {
    const of = !('of' in each) ? '' : typeof each.of === 'string' ? each.of : '…';
    return `${each.kind}(${of}${'share' in each ? value(`, ${each.share}`) : ''})`;
  };
  switch (node.verb) {
    case 'input':
      return node.name;
    case 'side':
      return `side(${node.name})`;
    case 'pipe':
      return `pipe(${value(node.command)})`;
    case 'select':
      return `select(${node.fields.join(', ')})`;
    case 'distinct':
      return `distinct(${node.keys.join(', ')})`;
    case 'aggregate': {
      const calls = node.aggregations.map(([name, each]) => `${name}: ${call(each)}`);
      return `groupBy(${node.keys.join(', ')}).aggregate(${calls.join(', ')})`;
    }
    case 'reduce':
      return `groupBy(${node.keys.join(', ')})${node.order.length > 0 ? `.orderBy(${list(node.order)})` : ''}.reduce()`;
    case 'join':
      return `join(${describeKeys(node)}; ${node.type}${node.where ? '; where' : ''})`;
    case 'sortBy':
      return `sortBy(${list(node.order)})${node.limit === undefined ? '' : `.limit(${value(node.limit)})`}`;
    default:
      return `${node.verb}()`;
  }
}

/** Such as `year, shop = id`. */
export function describeKeys({ keys }: JoinNode): string {
  return keys[LEFT].map((name, i) => [...new Set([name, keys[RIGHT][i]])].join(' = ')).join(', ');
}
