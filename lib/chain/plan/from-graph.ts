import type { Columns } from '../../script/result-columns.ts';
import { type Graph, loadedBy } from '../graph/graph.ts';
import type { Knowledge } from '../graph/known-fields.ts';
import { type Needed, neededFields, orderedNodes } from '../graph/needs.ts';
import {
  ascending,
  isAggregate,
  type JoinNode,
  type JoinSide,
  LEFT,
  type Node,
  orderSourceOf,
  RIGHT,
  type ShuffleNode,
  type SortField,
} from '../graph/nodes.ts';
import type { SideOrders } from '../operators/join/joined-rows.ts';
import type { SortOrders } from '../operators/sort.ts';
import { idOf, type Operator, type Plan, storeCalled } from './plan.ts';

/** How a chain's result gets its order. It follows from the graph, and so is the same under every plan. */
export interface Ending extends SortOrders {
  /** The shuffle whose reducer writes the result. Undefined if an implicit sort does. */
  shuffle: ShuffleNode | undefined;
  /** The columns by which several reducers' parts can be merged. Undefined if they must go through one more step. */
  order: readonly SortField[] | undefined;
}

/** The first plan of a graph: an operator for each node, and a store for rows that are used twice or as a side input. */
export function planOf(knowledge: Knowledge, columns: Columns): Plan {
  const { graph } = knowledge;
  const stored = storedNodes(graph);
  const ordered = orderedNodes(graph);
  const ending = endingOf(graph, columns);
  const read = neededFields(knowledge, 'toRead');
  const ownId = (node: Node): string => idOf(graph.numberOf(node));
  const rowsOf = (node: Node): string => (stored.has(node) ? `stored-${ownId(node)}` : ownId(node));

  const operatorOf = (node: Node): Operator => {
    const common = {
      id: ownId(node),
      node: graph.numberOf(node),
      inputs: node.parents.map(rowsOf),
      loads: loadedBy(node).map(rowsOf),
    };
    if (isAggregate(node)) return { ...common, kind: 'aggregate' };
    switch (node.verb) {
      case 'input':
        return { ...common, kind: 'input', input: node.name };
      case 'reduce':
        return { ...common, kind: 'reduce' };
      case 'sortBy':
        return { ...common, kind: 'sort', roundedField: node === ending.shuffle ? ending.roundedField : undefined };
      case 'join':
        return {
          ...common,
          kind: 'shuffle join',
          ...joinOrders(node, knowledge, read.get(node)),
          measured: [],
          filtered: [],
        };
      default:
        return { ...common, kind: 'stage', notesFields: node.verb === 'concat' && read.get(node) === undefined };
    }
  };
  const storeOf = (node: Node): Operator => ({
    ...storeCalled(rowsOf(node), graph.numberOf(node)),
    inputs: [ownId(node)],
    isOrdered: ordered.has(node) && orderSourceOf(node) !== undefined,
  });

  const operators = [...graph.nodes.map(operatorOf), ...[...stored].map(storeOf)];
  const { implicit } = ending;
  if (implicit)
    operators.push({
      kind: 'sort',
      id: 'order',
      node: graph.numberOf(graph.end),
      inputs: [ownId(graph.end)],
      loads: [],
      implicit,
    });
  return {
    operators: Object.fromEntries(operators.map((operator) => [operator.id, operator])),
    result: implicit ? 'order' : ownId(graph.end),
    rejectFiles: {},
    numbersSteps: true,
    decisions: [],
  };
}

function joinOrders(
  node: JoinNode,
  knowledge: Knowledge,
  read: Needed,
): { sides: [SideOrders, SideOrders]; read: string[] | undefined } {
  const ordersOf = (joinSide: JoinSide): SideOrders => {
    const parent = node.parents[joinSide];
    return {
      nulls: parent.fields ?? knowledge.fieldsOf(parent).names,
      isListed: node.fieldLists[joinSide] !== undefined,
    };
  };
  return { sides: [ordersOf(LEFT), ordersOf(RIGHT)], read: read && [...read] };
}

/** An input that is only ever a side input needs no store, as tasks read its files. */
function storedNodes({ nodes }: Graph): Set<Node> {
  const streamed = nodes.flatMap(({ parents }) => parents);
  const loaded = nodes.flatMap((node) => (node.verb === 'side' ? [node.other] : []));
  const uses = new Map<Node, number>([[nodes[nodes.length - 1], 1]]);
  for (const node of streamed) uses.set(node, (uses.get(node) ?? 0) + 1);
  const isStored = (node: Node): boolean =>
    (uses.get(node) ?? 0) > 1 || (loaded.includes(node) && (node.verb !== 'input' || uses.has(node)));
  return new Set(nodes.filter(isStored));
}

/** A result that does not come straight from a shuffle gets a sort, as splits would otherwise decide its order. */
export function endingOf(graph: Graph, columns: Columns): Ending {
  const shuffle = orderSourceOf(graph.end);
  if (!shuffle) return { shuffle, implicit: 'as printed', order: [] };
  const stages: Node[] = [];
  for (let node = graph.end; node !== shuffle; [node] = node.parents) stages.push(node);
  const stored = storedNodes(graph);
  if ([shuffle, ...stages].some((node) => stored.has(node)))
    return { shuffle: undefined, implicit: 'as before', order: [] };

  const order = orderOf(shuffle);
  const keepsColumns = ({ verb, fields }: Node): boolean =>
    verb === 'select'
      ? Boolean(order?.every(({ name }) => fields?.includes(name)))
      : verb === 'filter' || verb === 'side';
  if (!order || !stages.every(keepsColumns)) return { shuffle, order: undefined };
  const rounded = order.findIndex(({ name }) => Object.hasOwn(columns, name) && columns[name] !== 'text');
  const isRounded = rounded >= 0 && shuffle.verb === 'sortBy' && shuffle.limit === undefined;
  return { shuffle, order, roundedField: isRounded ? rounded : undefined };
}

/** Undefined for a full join whose key has two names, as no one column then shows its order. */
function orderOf(shuffle: ShuffleNode): readonly SortField[] | undefined {
  if (shuffle.verb === 'sortBy') return shuffle.order;
  if (shuffle.verb !== 'join') return ascending(shuffle.keys);
  const [left, right] = shuffle.keys;
  return shuffle.type === 'full' && left.some((name, i) => name !== right[i]) ? undefined : ascending(left);
}
