/* eslint-disable @typescript-eslint/unbound-method -- a verb names itself only to find the line that called it */
import { checkNoMore, checkSettings, checkValue, expected, wholeNumberFrom } from '../../base/settings.ts';
import { shown } from '../encoding/values.ts';
import { type CallSite, callSiteOf, mistake } from '../graph/faults.ts';
import type { Aggregation, Callback, CallbackNode, Node, ReduceNode, SideNode, SortField } from '../graph/nodes.ts';
import { after, checkedCall, checkFields, nodeOf, orderOf } from './arguments.ts';
import { checkJoinSettings, joinNode, type JoinSettings } from './join.ts';

const DEFAULT_CONCURRENCY = 8;

/** The verbs of `Rows`. Each checks its arguments, and adds a node. */
export class ChainRows {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }

  map(fn: Callback, ...spare: unknown[]): ChainRows {
    return this.withCallback('map', fn, spare);
  }

  filter(fn: Callback, ...spare: unknown[]): ChainRows {
    return this.withCallback('filter', fn, spare);
  }

  flatMap(fn: Callback, ...spare: unknown[]): ChainRows {
    return this.withCallback('flatMap', fn, spare);
  }

  mapAsync(fn: Callback, settings?: { concurrency?: number }, ...spare: unknown[]): ChainRows {
    const site = checkedCall(this.mapAsync, () => {
      checkValue('The first argument of mapAsync()', fn, expected.function);
      checkSettings('mapAsync()', settings, { concurrency: wholeNumberFrom(1) }, { limit: 'concurrency' });
      checkNoMore('mapAsync()', spare);
    });
    const concurrency = settings?.concurrency ?? DEFAULT_CONCURRENCY;
    return new ChainRows({ ...after([this.node], site), verb: 'mapAsync', fn, concurrency });
  }

  pipe(command: string, settings?: { files?: readonly string[] }, ...spare: unknown[]): ChainRows {
    const site = checkedCall(this.pipe, () => {
      const accepts = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
      checkValue('The first argument of pipe()', command, { what: "a command, such as 'python3 a.py'", accepts });
      checkSettings('pipe()', settings, { files: expected.texts });
      checkNoMore('pipe()', spare, 'Put the whole command in one text.');
    });
    return new ChainRows({ ...after([this.node], site), verb: 'pipe', command, files: settings?.files ?? [] });
  }

  select(...fields: string[]): ChainRows {
    const site = this.siteOfFields('select', fields);
    return new ChainRows({ ...after([this.node], site, fields), verb: 'select' });
  }

  distinct(...keys: string[]): ChainRows {
    const site = this.siteOfFields('distinct', keys);
    return new ChainRows({ ...after([this.node], site, keys), verb: 'distinct', keys, aggregations: [] });
  }

  groupBy(...keys: string[]): ChainGroups {
    checkFields(keys, this.node, 'groupBy', callSiteOf(this.groupBy));
    return new ChainGroups(this.node, keys, []);
  }

  join(other: ChainRows, settings: JoinSettings, ...spare: unknown[]): ChainRows {
    const site = checkedCall(this.join, () => {
      checkJoinSettings(settings);
      checkNoMore('join()', spare, "Give the type beside `on`, as in { on: 'id', type: 'left' }.");
    });
    return new ChainRows(joinNode([this.node, nodeOf(other, 'join', site)], settings, site));
  }

  concat(...others: ChainRows[]): ChainRows {
    const site = callSiteOf(this.concat);
    const parents = [this.node, ...others.map((other) => nodeOf(other, 'concat', site))];
    if (parents.length === 1) return this;
    const { fields } = this.node;
    const hasSameFields = (other: Node): boolean =>
      other.fields?.length === fields?.length && Boolean(fields?.every((name) => other.fields?.includes(name)));
    return new ChainRows({
      ...after(parents, site, parents.every(hasSameFields) ? fields : undefined),
      verb: 'concat',
    });
  }

  side(name: string, other: ChainRows, load: Callback, ...spare: unknown[]): ChainRows {
    const site = checkedCall(this.side, () => {
      checkValue('The first argument of side(), its name,', name, expected.text);
      checkValue('The third argument of side(), which loads the rows,', load, expected.function);
      checkNoMore('side()', spare);
    });
    const common = after([this.node], site, this.node.fields);
    const node: SideNode = { ...common, verb: 'side', name, other: nodeOf(other, 'side', site), load };
    node.sideInputs = { ...common.sideInputs, [name]: node };
    return new ChainRows(node);
  }

  sortBy(...names: string[]): ChainRows {
    const site = callSiteOf(this.sortBy);
    const order = orderOf(names, this.node, 'sortBy', site);
    return new ChainRows({ ...after([this.node], site, this.node.fields), verb: 'sortBy', order });
  }

  limit(rows: number, ...spare: unknown[]): ChainRows {
    const { node } = this;
    const site = checkedCall(this.limit, () => {
      if (rows !== Infinity) checkValue('The argument of limit()', rows, wholeNumberFrom(0));
      checkNoMore('limit()', spare, 'It has no offset.');
    });
    if (node.verb !== 'sortBy')
      throw mistake(site, 'limit() comes straight after sortBy(), which says which rows stay.');
    return rows === Infinity ? this : new ChainRows({ ...node, limit: Math.min(rows, node.limit ?? Infinity) });
  }

  private withCallback(verb: CallbackNode['verb'], fn: Callback, spare: unknown[]): ChainRows {
    const site = checkedCall(this[verb], () => {
      checkValue(`The argument of ${verb}()`, fn, expected.function);
      checkNoMore(`${verb}()`, spare);
    });
    return new ChainRows({ ...after([this.node], site, verb === 'filter' ? this.node.fields : undefined), verb, fn });
  }

  private siteOfFields(verb: 'select' | 'distinct', fields: readonly string[]): CallSite {
    const site = callSiteOf(this[verb]);
    if (fields.length === 0) throw mistake(site, `${verb}() needs a field, as in ${verb}('city', 'year').`);
    checkFields(fields, this.node, verb, site);
    return site;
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
    const order = orderOf(names, this.parent, 'orderBy', callSiteOf(this.orderBy));
    return new ChainGroups(this.parent, this.keys, [...this.order, ...order]);
  }

  reduce(fn: ReduceNode['fn'], ...spare: unknown[]): ChainRows {
    const { parent, keys, order } = this;
    const site = checkedCall(this.reduce, () => {
      checkValue('The argument of reduce()', fn, expected.function);
      checkNoMore('reduce()', spare, "It takes no starting value, as its function gets all of a group's rows at once.");
    });
    return new ChainRows({ ...after([parent], site), verb: 'reduce', keys, order, fn });
  }

  aggregate(named: Record<string, Aggregation> = {}, ...spare: unknown[]): ChainRows {
    const { parent, keys } = this;
    const site = checkedCall(this.aggregate, () => {
      const accepts = (value: unknown): boolean => expected.object.accepts(value) && !isAggregation(value);
      checkValue('The argument of aggregate()', named, { what: 'named aggregators, such as { n: count() }', accepts });
      checkNoMore('aggregate()', spare, 'Put all the aggregators in one object.');
    });
    if (this.order.length > 0)
      throw mistake(site, 'no aggregator depends on order. Take out orderBy(), or use reduce().');
    const aggregations = Object.entries(named);
    for (const [name, each] of aggregations) {
      if (!isAggregation(each))
        throw mistake(site, `"${name}" is ${shown(each)}, and no aggregator, such as count() or sum('x').`);
      if (keys.includes(name)) throw mistake(site, `"${name}" is already a field of the key. Choose another name.`);
      if ('of' in each && typeof each.of !== 'function') checkFields([each.of], parent, each.kind, site);
    }
    const fields = [...keys, ...aggregations.map(([name]) => name)];
    return new ChainRows({ ...after([parent], site, fields), verb: 'aggregate', keys, aggregations });
  }
}

function isAggregation(value: unknown): boolean {
  return typeof (value as Partial<Aggregation> | undefined)?.kind === 'string';
}
