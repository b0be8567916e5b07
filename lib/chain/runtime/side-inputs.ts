import { withCommas } from '../../base/numbers.ts';
import { compareText } from '../../base/text.ts';
import type { TaskContext } from '../../script/context.ts';
import { decodeValue } from '../encoding/values.ts';
import { lineOf, mistake } from '../graph/faults.ts';
import type { Graph } from '../graph/graph.ts';
import type { SideNode } from '../graph/nodes.ts';
import { Caller } from '../operators/caller.ts';
import { isPromise, type TaskServices } from '../operators/operator.ts';
import { Place } from '../operators/place.ts';
import { parseStored, type Stored } from '../operators/store.ts';
import { loadsOf, type Share, type StoreSource } from '../plan/share.ts';
import { copierOf } from './feed.ts';
import type { Sources } from './sources.ts';

/** A side input is held by every task, so one past this size belongs in a join. */
const MOST_SIDE_BYTES = 128 * 2 ** 20;

/** The stores and inputs that a script loads whole, and what `load` makes of its side inputs. */
export class SideInputs {
  private readonly share: Share;
  private readonly graph: Graph;
  private readonly context: TaskContext;
  private readonly steps = new Map<string, () => Iterable<string>>();
  private readonly inputs = new Map<string, unknown[]>();
  private readonly loaded = new Map<SideNode, unknown>();

  constructor(share: Share, graph: Graph, context: TaskContext) {
    this.share = share;
    this.graph = graph;
    this.context = context;
  }

  /** Finds the steps' files, and reads the inputs, whose rows are counted whether or not a callback asks for them. */
  async open(sources: Sources): Promise<void> {
    const { share, context } = this;
    const { inputs } = context.job;
    for (const name of loadsOf(share).filter((each) => !Object.hasOwn(inputs, each)))
      this.steps.set(name, await sources.loadStep(name, context));
    for (const [number, source] of Object.entries(share.sideInputs)) {
      if (!('input' in source) || this.inputs.has(source.input)) continue;
      const rows: unknown[] = [];
      const [check, copy] = [sizeChecker(this.graph.nodes[Number(number)] as SideNode), copierOf(inputs[source.input])];
      const visit = (row: unknown): void => {
        check(row);
        rows.push(copy(row));
      };
      await sources.loadInput(source.input, { visit, finish() {} }, context);
      this.inputs.set(source.input, rows);
    }
  }

  *readStore({ steps }: StoreSource): Generator<Stored> {
    for (const name of steps) {
      for (const line of this.steps.get(name)?.() ?? []) {
        const stored = parseStored(line);
        if (stored) yield stored;
      }
    }
  }

  valueOf(node: SideNode, services: TaskServices): unknown {
    if (this.loaded.has(node)) return this.loaded.get(node);
    const rows = this.rowsOf(node);
    const reject = (): never => {
      throw mistake(node.site, 'side() has no row to reject. Reject it in a filter() on the side input.');
    };
    const before = { ...node, sideInputs: node.parents.at(0)?.sideInputs ?? {} };
    // Every task loads it, so a count would depend on their number.
    const caller = new Caller(before, { ...services, count: () => {} });
    const value = caller.call((_, task) => node.load(rows, task), node.name, new Place({ reject }));
    if (isIterator(value)) {
      const advice = 'which is spent once one row has read it. Make a list of it, with [...it].';
      services.doubt(`${lineOf(node.site)}: the \`load\` of side() gave an iterator, ${advice}`, true);
    }
    this.loaded.set(node, isPromise(value) ? onlyToAwait(value, node) : value);
    return this.loaded.get(node);
  }

  private rowsOf(node: SideNode): unknown[] {
    const source = this.share.sideInputs[this.graph.numberOf(node)] as Share['sideInputs'][number] | undefined;
    if (!source)
      throw mistake(
        node.site,
        'side() can show other side inputs to `load` only if that declares the task as a parameter.',
      );
    // An input's rows are shared by all its side() calls, and each may change what it is given.
    if ('input' in source)
      return (this.inputs.get(source.input) ?? []).map(copierOf(this.context.job.inputs[source.input]));
    const check = sizeChecker(node);
    const records: { order: string; json: string }[] = [];
    for (const { order, json } of this.readStore(source) as Iterable<Extract<Stored, { json: string }>>) {
      check(json);
      records.push({ order, json });
    }
    // The order of a step's records depends on how it ran, and what `load` makes of them must not.
    records.sort((a, b) => compareText(a.order, b.order) || compareText(a.json, b.json));
    return records.map(({ json }) => decodeValue(json));
  }
}

function isIterator(value: unknown): boolean {
  return typeof (value as Iterator<unknown> | undefined)?.next === 'function' && Symbol.iterator in Object(value);
}

/** An async callback may await what an async `load` gave. Any other would find nothing in the promise, and not know. */
function onlyToAwait(promise: PromiseLike<unknown>, { site, name }: SideNode): unknown {
  const refuse = (): never => {
    throw mistake(
      site,
      `the \`load\` of side() gave a promise, so task.side.${name} is one. Await it in a mapAsync(), or make \`load\` synchronous.`,
    );
  };
  const awaited = Promise.resolve(promise);
  // Whoever awaits it gets its rejection.
  awaited.catch(() => {});
  return new Proxy(awaited, {
    get(_, member): unknown {
      if (member === 'constructor') return Promise;
      return member === 'then' || member === 'catch' || member === 'finally' ? awaited[member].bind(awaited) : refuse();
    },
    has: refuse,
    ownKeys: refuse,
  });
}

/** Estimates the memory that rows take, the same on every machine, and fails once that is too much. */
function sizeChecker({ site, name }: SideNode): (row: unknown) => void {
  let [rows, bytes] = [0, 0];
  const sizeOfValue = (value: unknown): number => 16 + (typeof value === 'string' ? value.length : 0);
  const sizeOf = (row: unknown): number =>
    typeof row === 'string'
      ? row.length
      : Object.values(row as object).reduce((sum: number, each) => sum + sizeOfValue(each), 0);
  return (row) => {
    rows++;
    bytes += 32 + sizeOf(row);
    if (bytes <= MOST_SIDE_BYTES) return;
    throw mistake(
      site,
      `the side input "${name}" is too large for each task to hold in memory: its first ${withCommas(rows)} rows take ${MOST_SIDE_BYTES >> 20} MiB. Use join() instead, or make it smaller first.`,
    );
  };
}
