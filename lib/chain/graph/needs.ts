import type { CallbackFacts } from './callbacks/facts.ts';
import type { Graph } from './graph.ts';
import type { Knowledge } from './known-fields.ts';
import {
  followsSort,
  isAggregate,
  JOIN_SIDES,
  type JoinNode,
  LEFT,
  type Node,
  onlyFilters,
  otherSide,
} from './nodes.ts';

// What the rest of a chain needs of each node's rows. It is worked out from the result backwards.

/** Some fields, or undefined for all that a row has. */
export type Needed = ReadonlySet<string> | undefined;

/** The nodes whose rows' order can be seen: in the result, in a side input, by a program or by a `reduce`. */
export function orderedNodes({ nodes, end }: Graph): Set<Node> {
  const ordered = new Set([end]);
  for (const node of nodes.toReversed()) {
    const keepsOrder = ['map', 'mapAsync', 'flatMap', 'filter', 'select', 'side'].includes(node.verb);
    const showsOrder = node.verb === 'pipe' || (node.verb === 'reduce' && followsSort(node));
    if (showsOrder || (keepsOrder && ordered.has(node))) for (const parent of node.parents) ordered.add(parent);
    if (node.verb === 'side') ordered.add(node.other);
  }
  return ordered;
}

/**
 * The fields that later verbs read. With `toSameBytes` it adds all that could show in any other way: those that decide
 * the order of ties, that a reject would print, or that are yet to be checked.
 */
export function neededFields(knowledge: Knowledge, purpose: 'toRead' | 'toSameBytes'): Map<Node, Needed> {
  const { graph } = knowledge;
  const isStrict = purpose === 'toSameBytes';
  const ordered = orderedNodes(graph);
  const needs = new Map<Node, Needed>([[graph.end, undefined]]);
  const readBy = ({ reads, taskMembers }: CallbackFacts): Needed =>
    isStrict && (taskMembers?.has('reject') ?? true) ? undefined : reads;

  const ofJoinSides = (node: JoinNode, after: Needed): Needed[] => {
    const known = node.parents.map((parent) => knowledge.fieldsOf(parent));
    // Only whole rows show whether two sides share a name.
    const mayClash = !onlyFilters(node.type) && known.some(({ isCertain }) => !isCertain);
    return JOIN_SIDES.map((joinSide) => {
      const isGiven = joinSide === LEFT || !onlyFilters(node.type);
      if (isStrict && (mayClash || (isGiven && ordered.has(node)))) return undefined;
      const othersFields = onlyFilters(node.type) ? [] : known[otherSide(joinSide)].names;
      const given = isGiven ? othersFields && after && [...after].filter((name) => !othersFields.includes(name)) : [];
      return union(given, node.keys[joinSide], node.where ? knowledge.callbacksOf(node)[joinSide].reads : []);
    });
  };

  const ofParent = (node: Node, after: Needed): Needed => {
    const callbacks = knowledge.callbacksOf(node);
    const read = union(...callbacks.map(readBy));
    if (isAggregate(node)) {
      const named = node.aggregations.flatMap(([, each]) =>
        'of' in each && typeof each.of === 'string' ? [each.of] : [],
      );
      return union(read, node.keys, named);
    }
    switch (node.verb) {
      case 'map':
      case 'mapAsync':
      case 'flatMap':
        return union(read, passedOn(callbacks[0], after));
      case 'filter':
      case 'side':
      case 'concat':
        return union(read, after);
      case 'select':
        return after && knowledge.isSureToHave(node.parents[0], node.fields) ? after : new Set(node.fields);
      case 'sortBy': {
        const names = node.order.map(({ name }) => name);
        return isStrict ? undefined : union(after, names);
      }
      default:
        return undefined;
    }
  };

  const add = (node: Node, needed: Needed): void =>
    void needs.set(node, union(needs.has(node) ? needs.get(node) : [], needed));
  for (const node of graph.nodes.toReversed()) {
    // The nodes that only list a side's fields are not among those that read it.
    if (!needs.has(node)) continue;
    const { isCertain, unchecked } = knowledge.fieldsOf(node);
    if (isStrict) add(node, isCertain ? new Set(unchecked) : undefined);
    const after = needs.get(node);
    const ofParents = node.verb === 'join' ? ofJoinSides(node, after) : node.parents.map(() => ofParent(node, after));
    node.parents.forEach((parent, i) => add(parent, ofParents[i]));
    if (node.verb === 'side') add(node.other, undefined);
  }
  return needs;
}

/** The fields of its row that a callback passes on as those that are needed after it. */
function passedOn({ makes }: CallbackFacts, after: Needed): Needed {
  const origins = (makes ?? []).flat().map((field) => {
    if ('rowWithout' in field) return after && [...after].filter((name) => !field.rowWithout.includes(name));
    return field.from !== undefined && (after?.has(field.name) ?? true) ? [field.from] : [];
  });
  return union(...origins);
}

function union(...lists: (Iterable<string> | undefined)[]): Needed {
  return lists.includes(undefined) ? undefined : new Set(lists.flatMap((list) => [...(list ?? [])]));
}
