import { rowCopier } from '../encoding/compiled.ts';
import { shown } from '../encoding/values.ts';
import { lineOf } from '../graph/faults.ts';
import type { AsyncNode, Callback, CallbackNode, SelectNode } from '../graph/nodes.ts';
import { Caller, REJECTED } from './caller.ts';
import { badRow, guarded, lacking, thrownBy } from './faults.ts';
import { isPromise, type Push, pushAll, type Receiver, stage, type TaskServices } from './operator.ts';
import type { Place } from './place.ts';

// The operators that take a row at a time.

export function mapStage(node: CallbackNode, services: TaskServices, next: Receiver): Receiver {
  const caller = new Caller(node, services);
  const fn = withoutRadix(node.fn);
  const { push } = next;
  return stage((row, place) => {
    const mapped = caller.call(fn, row, place);
    if (mapped === REJECTED) return undefined;
    if (isPromise(mapped)) throw promiseFault(node, mapped, row, place);
    return push(mapped, place);
  }, next);
}

export function filterStage(node: CallbackNode, services: TaskServices, next: Receiver): Receiver {
  const caller = new Caller(node, services);
  const fn = withoutRadix(node.fn);
  const { push } = next;
  const returns = new ReturnWatch(node, 'row', services);
  const filter: Push = (row, place) => {
    const kept = caller.call(fn, row, place);
    returns.see(kept);
    if (kept === true) return push(row, place);
    if (!kept) return place.account.filter?.();
    if (kept === REJECTED) return undefined;
    if (isPromise(kept)) throw promiseFault(node, kept, row, place);
    return push(row, place);
  };
  return stage(filter, next, () => returns.report());
}

export function flatMapStage(node: CallbackNode, services: TaskServices, next: Receiver): Receiver {
  const caller = new Caller(node, services);
  const { fn } = node;
  const { push } = next;
  const warn = (text: string): void => services.doubt(`${lineOf(node.site)}: flatMap() ${text}`, true);
  let [source, many]: (Place | undefined)[] = [];
  let latest: Iterator<unknown> | undefined;
  return stage((row, place) => {
    const items = caller.callKeepingValue(fn, row, place) as Iterable<unknown> | typeof REJECTED | undefined;
    if (place !== source) [source, many] = [place, place.amongMany()];
    const to = many as Place;
    if (Array.isArray(items)) {
      for (let i = 0; i < items.length; i++) {
        const wait = push(items[i], to);
        if (wait) return wait.then(() => pushAll(items.slice(i + 1).values(), (item) => push(item, to)));
      }
      return undefined;
    }
    if (items === REJECTED) return undefined;
    if (isPromise(items)) throw promiseFault(node, items, row, place);
    if (typeof items?.[Symbol.iterator] !== 'function')
      throw badRow(node.site, `flatMap() got ${shown(items)}, which is no list. Return [] for no rows.`, row, place);
    const iterator = items[Symbol.iterator]();
    if (typeof items === 'string')
      warn(
        'got a text, and gave a row for each of its characters. Return [text] for one row, or [...text] if that is meant.',
      );
    if (iterator === latest)
      warn('got the same iterator twice, which is spent after the first row. Keep a list instead.');
    latest = iterator;
    const explain = (error: unknown): Error => thrownBy(node, error, row, place);
    return pushAll(guarded(iterator, explain), (item) => push(item, to));
  }, next);
}

/** Rows leave in the order in which they came. */
export function asyncStage(node: AsyncNode, services: TaskServices, next: Receiver): Receiver {
  const inFlight: { place: Place; outcome: Promise<unknown> }[] = [];
  const releaseUntil = async (most: number): Promise<void> => {
    while (inFlight.length > most) {
      const [{ place, outcome }] = inFlight.splice(0, 1);
      const mapped = await outcome;
      if (mapped !== REJECTED) await next.push(mapped, place);
    }
  };
  return {
    push(row, given) {
      const place = given.pinned();
      const outcome = new Caller(node, services).callAsync(node.fn, row, place);
      // A rejection is reported when its row's turn comes, and must not end the process before that.
      outcome.catch(() => {});
      return inFlight.push({ place, outcome }) < node.concurrency ? undefined : releaseUntil(node.concurrency - 1);
    },
    drain: () => releaseUntil(0).then(next.drain),
    end: next.end,
  };
}

/** `sends` are the only fields that matter later, where the plan is sure that every row has them. */
export function selectStage(node: SelectNode, sends: readonly string[] | undefined, next: Receiver): Receiver {
  const copy = rowCopier(sends ?? node.fields);
  const { push } = next;
  if (sends) return stage((row, place) => push(copy(row), place), next);
  return stage((row, place) => {
    for (const name of node.fields) {
      const fault = (row as Record<string, unknown> | undefined)?.[name] === undefined && lacking('select', name, row);
      if (fault) throw badRow(node.site, fault, row, place);
    }
    return push(copy(row), place);
  }, next);
}

/** Warns if a callback gave undefined each time in every task, as one does whose braces lack a `return`. */
export class ReturnWatch {
  private hasRun = false;
  private hasReturned = false;
  private readonly text: string;
  private readonly services: TaskServices;

  constructor({ site, verb }: Pick<CallbackNode, 'site'> & { verb: string }, unit: string, services: TaskServices) {
    this.text = `${lineOf(site)}: the function of ${verb}() gave undefined for every ${unit}, so no rows are left. Does it lack a return?`;
    this.services = services;
  }

  see(returned: unknown): void {
    if (returned === undefined) this.hasRun = true;
    else this.hasReturned = true;
  }

  report(): void {
    if (this.hasRun || this.hasReturned) this.services.doubt(this.text, !this.hasReturned);
  }
}

/** parseInt would take the task for its radix. */
function withoutRadix(fn: Callback): Callback {
  return fn.name === 'parseInt' ? (row) => (fn as (row: unknown) => unknown)(row) : fn;
}

function promiseFault(node: CallbackNode, promise: PromiseLike<unknown>, row: unknown, place: Place): Error {
  promise.then(undefined, () => {});
  return badRow(node.site, `${node.verb}() got a promise, which it cannot wait for. Use mapAsync().`, row, place);
}
