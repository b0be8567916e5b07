import { nearest } from '../base/nearest.ts';
import { type CallSite, callSiteOf, mistake, shown } from './faults.ts';
import type { Aggregation, Callback, Node, ReduceNode, Row, SideNode, SortField, SortNode } from './nodes.ts';
import type { JoinType } from './types.ts';

const DEFAULT_CONCURRENCY = 8;
const JOIN_TYPES = ['inner', 'left', 'full'];

/** The verbs of `Rows`. A job is compiled with no type check, so each verb checks its arguments again. */
export class ChainRows {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }

  map(fn: Callback): ChainRows {
    return this.withCallback('map', fn, siteOf(this, 'map'));
  }

  filter(fn: Callback): ChainRows {
    return this.withCallback('filter', fn, siteOf(this, 'filter'));
  }

  flatMap(fn: Callback): ChainRows {
    return this.withCallback('flatMap', fn, siteOf(this, 'flatMap'));
  }

  mapAsync(fn: Callback, { concurrency = DEFAULT_CONCURRENCY } = {}): ChainRows {
    const site = siteOf(this, 'mapAsync');
    checkFunction(fn, 'mapAsync', site);
    if (!Number.isInteger(concurrency) || concurrency < 1) {
      throw mistake(site, `mapAsync() takes a concurrency from 1, not ${shown(concurrency)}.`);
    }
    return new ChainRows({ ...after([this.node], site), verb: 'mapAsync', fn, concurrency });
  }

  pipe(command: string, { files = [] }: { files?: readonly string[] } = {}): ChainRows {
    const site = siteOf(this, 'pipe');
    if (typeof command !== 'string' || command.trim() === '' || !Array.isArray(files)) {
      throw mistake(site, "pipe() takes a command and its files, as in pipe('python3 a.py', { files: ['a.py'] }).");
    }
    return new ChainRows({ ...after([this.node], site), verb: 'pipe', command, files });
  }

  groupBy(...keys: string[]): ChainGroups {
    checkFields(keys, this.node, 'groupBy', siteOf(this, 'groupBy'));
    return new ChainGroups(this.node, keys, []);
  }

  join(other: ChainRows, { on = [], type = 'inner' }: { on?: string | string[]; type?: JoinType } = {}): ChainRows {
    const site = siteOf(this, 'join');
    const parents = [this.node, nodeOf(other, 'join', site)];
    const keys = [on].flat();
    if (keys.length === 0) throw mistake(site, "join() needs the fields to match, as in { on: 'id' }.");
    if (!JOIN_TYPES.includes(type)) {
      throw mistake(site, `join() has no type ${shown(type)}. Use one of ${JOIN_TYPES.join(', ')}.`);
    }
    for (const parent of parents) checkFields(keys, parent, 'join', site);
    const [left, right] = parents.map(({ fields }) => fields?.filter((name) => !keys.includes(name)));
    const shared = left?.find((name) => right?.includes(name));
    if (shared !== undefined) throw mistake(site, bothSidesHave(shared));
    const mayBeMissing = [type === 'full', type !== 'inner'];
    const fieldLists = parents.map((each, i) =>
      mayBeMissing[i] && !each.fields ? fieldListOf(each, site) : undefined,
    );
    const fields = left && right && [...keys, ...left, ...right];
    return new ChainRows({ ...after(parents, site, fields), verb: 'join', keys, type, fieldLists });
  }

  concat(other: ChainRows): ChainRows {
    const site = siteOf(this, 'concat');
    const parents = [this.node, nodeOf(other, 'concat', site)];
    const [a, b] = parents.map(({ fields }) => fields);
    const fields = a?.length === b?.length && a?.every((name) => b?.includes(name)) ? a : undefined;
    return new ChainRows({ ...after(parents, site, fields), verb: 'concat' });
  }

  side(name: string, other: ChainRows, load: Callback): ChainRows {
    const site = siteOf(this, 'side');
    if (typeof name !== 'string') throw mistake(site, 'side() takes a name, other rows, and a function to load them.');
    checkFunction(load, 'side', site);
    const common = after([this.node], site, this.node.fields);
    const node: SideNode = { ...common, verb: 'side', name, other: nodeOf(other, 'side', site), load };
    node.sides = { ...common.sides, [name]: node };
    return new ChainRows(node);
  }

  sortBy(...names: string[]): ChainRows {
    const site = siteOf(this, 'sortBy');
    const order = orderOf(names, this.node, 'sortBy', site);
    return new ChainRows({ ...after([this.node], site, this.node.fields), verb: 'sortBy', order });
  }

  limit(rows: number): ChainRows {
    const { node } = this;
    const site = siteOf(this, 'limit');
    if (node.verb !== 'sortBy')
      throw mistake(site, 'limit() comes straight after sortBy(), which says which rows stay.');
    if (rows === Infinity) return this;
    if (!Number.isInteger(rows) || rows < 0) throw mistake(site, `limit() takes a number of rows, not ${shown(rows)}.`);
    return new ChainRows({ ...node, limit: Math.min(rows, node.limit ?? Infinity) } satisfies SortNode);
  }

  private withCallback(verb: 'map' | 'filter' | 'flatMap', fn: Callback, site: CallSite): ChainRows {
    checkFunction(fn, verb, site);
    return new ChainRows({ ...after([this.node], site, verb === 'filter' ? this.node.fields : undefined), verb, fn });
  }
}

/** The verbs of `Groups`. */
class ChainGroups {
  private readonly parent: Node;
  private readonly keys: readonly string[];
  private readonly order: readonly SortField[];

  constructor(parent: Node, keys: readonly string[], order: readonly SortField[]) {
    this.parent = parent;
    this.keys = keys;
    this.order = order;
  }

  orderBy(...names: string[]): ChainGroups {
    const order = orderOf(names, this.parent, 'orderBy', siteOf(this, 'orderBy'));
    return new ChainGroups(this.parent, this.keys, [...this.order, ...order]);
  }

  reduce(fn: ReduceNode['fn']): ChainRows {
    const { parent, keys, order } = this;
    const site = siteOf(this, 'reduce');
    checkFunction(fn, 'reduce', site);
    return new ChainRows({ ...after([parent], site), verb: 'reduce', keys, order, fn });
  }

  aggregate(named: Record<string, Aggregation>): ChainRows {
    const { parent, keys } = this;
    const site = siteOf(this, 'aggregate');
    if (this.order.length > 0)
      throw mistake(site, 'no aggregator depends on order. Take out orderBy(), or use reduce().');
    const aggregations = Object.entries(named ?? {});
    for (const [name, each] of aggregations) {
      if (typeof each?.kind !== 'string')
        throw mistake(site, `"${name}" is no aggregator, such as count() or sum('x').`);
      if (keys.includes(name)) throw mistake(site, `"${name}" is already a field of the key. Choose another name.`);
      if ('of' in each && typeof each.of !== 'function') checkFields([each.of], parent, each.kind, site);
    }
    const fields = [...keys, ...aggregations.map(([name]) => name)];
    return new ChainRows({ ...after([parent], site, fields), verb: 'aggregate', keys, aggregations });
  }
}

export function bothSidesHave(field: string): string {
  return `both sides of join() have the field "${field}". Rename one with map(), or add it to \`on\`.`;
}

export function nodeOf(rows: unknown, verb: string, site: CallSite): Node {
  const { node, keys } = (rows ?? {}) as { node?: Node; keys?: unknown };
  if (node?.verb) return node;
  const found = Array.isArray(keys) ? 'groups. Add aggregate() or reduce()' : shown(rows);
  throw mistake(site, `${verb}() needs the rows of a chain, and got ${found}.`);
}

export function after(
  parents: Node[],
  site: CallSite,
  fields?: readonly string[],
): Pick<Node, 'parents' | 'site' | 'fields' | 'sides'> {
  const sides = Object.assign({}, ...parents.toReversed().map((parent) => parent.sides)) as Node['sides'];
  return { parents, site, fields, sides };
}

/** A reducer may see none of a side's rows, so their fields are gathered by a step before it. */
function fieldListOf(rows: Node, site: CallSite): SideNode {
  const fn: Callback = (row) => Object.keys(row ?? {}).map((name, place) => ({ name, place }));
  const names: Node = { ...after([rows], site), sides: {}, verb: 'flatMap', fn };
  const aggregations = [['place', { kind: 'min', of: 'place' }]] as const;
  const other: Node = { ...after([names], site), verb: 'aggregate', keys: ['name'], aggregations };
  const load: Callback = (found) =>
    (found as Row[]).sort((a, b) => Number(a.place) - Number(b.place)).map(({ name }) => name);
  return { ...after([], site), verb: 'side', name: 'fields', other, load };
}

function siteOf<Verb extends string>(object: Record<Verb, (...args: never[]) => unknown>, verb: Verb): CallSite {
  return callSiteOf(object[verb]);
}

function checkFunction(fn: unknown, verb: string, site: CallSite): void {
  if (typeof fn !== 'function') throw mistake(site, `${verb}() takes a function, not ${shown(fn)}.`);
}

function checkFields(names: readonly unknown[], { fields }: Node, verb: string, site: CallSite): void {
  for (const [index, name] of names.entries()) {
    if (typeof name !== 'string') {
      throw mistake(site, `${verb}() takes the names of fields, not ${shown(name)}. Make the field with map() first.`);
    }
    if (names.indexOf(name) < index) throw mistake(site, `${verb}() names "${name}" twice.`);
    if (fields && !fields.includes(name)) {
      throw mistake(site, `${verb}() names "${name}", but the rows have ${fields.join(', ')}.${nearest(name, fields)}`);
    }
  }
}

function orderOf(names: readonly string[], parent: Node, verb: string, site: CallSite): SortField[] {
  if (names.length === 0) throw mistake(site, `${verb}() needs a field, as in ${verb}('-count', 'word').`);
  const order = names.map((name) => {
    const descending = typeof name === 'string' && name.startsWith('-');
    return { name: descending ? name.slice(1) : name, descending };
  });
  checkFields(
    order.map(({ name }) => name),
    parent,
    verb,
    site,
  );
  return order;
}
