import type { Output } from '../script/output.ts';
import { badRow, mistake, type Position, shown, snapshotOf, thrownBy } from './faults.ts';
import type { AsyncNode, CallbackNode, Node, PipeNode, SideNode } from './nodes.ts';
import type { ChainTask } from './types.ts';

/** A promise asks the caller to wait before it sends another row. Most verbs never make one. */
export type Wait = Promise<void> | undefined | void;

/** Takes rows, one at a time. */
export interface Receiver {
  push: (row: unknown) => Wait;
  /** Passes on the rows that are still in flight. It is called before the file changes, and before the end. */
  drain: () => Wait;
}

/** What the verbs of a script need of their task. */
export interface Host {
  output: Output;
  count: (name: string, amount?: number) => void;
  status: (text: string) => void;
  log: (line: string) => void;
  /** What `load` made of a side input. */
  side: (node: SideNode) => unknown;
  /** Fills a folder with the files of a `pipe`. */
  copyFiles: (node: PipeNode, folder: string) => void;
}

/** Counts a callback's calls of `reject`, so that its verb can tell whether to drop the row. */
export interface Call {
  row: unknown;
  rejects: number;
}

export function taskFor(node: Node, position: Position, host: Host, call: Call): ChainTask<object> {
  const side = {};
  for (const [name, sideNode] of Object.entries(node.sides)) {
    // It loads on first use, and is a plain property from then on.
    const get = (): unknown => Object.defineProperty(side, name, { value: host.side(sideNode) })[name as never];
    Object.defineProperty(side, name, { get, configurable: true, enumerable: true });
  }
  return {
    get file(): string {
      if (position.file !== undefined) return position.file;
      throw mistake(
        node.site,
        'task.file is known only until the first shuffle. Put it in a field with map() before that.',
      );
    },
    side,
    count: host.count,
    status: host.status,
    reject(reason) {
      call.rejects++;
      position.reject(position.line, String(reason), call.row);
      return undefined as never;
    },
  };
}

export function callbackStage(node: CallbackNode, position: Position, host: Host, next: Receiver): Receiver {
  const { fn } = node;
  const { push, drain } = next;
  const call: Call = { row: undefined, rejects: 0 };
  const task = taskFor(node, position, host, call);
  const apply = (row: unknown): unknown => {
    call.row = row;
    call.rejects = 0;
    try {
      return fn(row, task);
    } catch (error) {
      throw thrownBy(node, error, row, position);
    }
  };
  const refusePromise = (returned: unknown, row: unknown): void => {
    if (typeof (returned as PromiseLike<unknown> | undefined)?.then !== 'function') return;
    (returned as PromiseLike<unknown>).then(undefined, () => {});
    throw badRow(node.site, `${node.verb}() got a promise, which it cannot wait for. Use mapAsync().`, row, position);
  };

  const stages: Record<CallbackNode['verb'], Receiver['push']> = {
    map(row) {
      const mapped = apply(row);
      if (call.rejects > 0) return undefined;
      refusePromise(mapped, row);
      return push(mapped);
    },
    filter(row) {
      const kept = apply(row);
      if (call.rejects > 0) return undefined;
      if (!kept) return position.filter?.();
      if (kept !== true) refusePromise(kept, row);
      return push(row);
    },
    flatMap(row) {
      const items = apply(row) as Iterable<unknown> | undefined;
      if (Array.isArray(items)) {
        for (let i = 0; i < items.length; i++) {
          const wait = push(items[i]);
          if (wait) return wait.then(() => pushAll(items.slice(i + 1).values(), push));
        }
        return undefined;
      }
      if (typeof items?.[Symbol.iterator] === 'function') {
        return pushAll(
          guarded(items[Symbol.iterator](), (error) => thrownBy(node, error, row, position)),
          push,
        );
      }
      if (call.rejects > 0) return undefined;
      refusePromise(items, row);
      throw badRow(node.site, `flatMap() got ${shown(items)}, which is no list. Return [] for no rows.`, row, position);
    },
  };
  return { push: stages[node.verb], drain };
}

/** Rows leave in the order in which they came, so `released` can tell later verbs where each one was from. */
export function asyncStage(
  node: AsyncNode,
  position: Position,
  released: Position,
  host: Host,
  next: Receiver,
): Receiver {
  const inFlight: { place: Position; call: Call; outcome: Promise<unknown> }[] = [];
  const releaseUntil = async (most: number): Promise<void> => {
    while (inFlight.length > most) {
      const [{ place, call, outcome }] = inFlight.splice(0, 1);
      const mapped = await outcome.catch((error: unknown) => {
        throw thrownBy(node, error, call.row, place);
      });
      Object.assign(released, place);
      if (call.rejects === 0) await next.push(mapped);
    }
  };
  return {
    push(row) {
      const [place, call] = [snapshotOf(position), { row, rejects: 0 }];
      const outcome = new Promise((resolve) => resolve(node.fn(row, taskFor(node, place, host, call))));
      // A rejection is reported when its row's turn comes, and must not end the process before that.
      outcome.catch(() => {});
      return inFlight.push({ place, call, outcome }) < node.concurrency
        ? undefined
        : releaseUntil(node.concurrency - 1);
    },
    drain: () => releaseUntil(0).then(next.drain),
  };
}

/** Pushes each item in turn. It makes no promise unless the receiver does. */
export function pushAll<Item>(items: Iterator<Item>, push: (item: Item) => Wait): Wait {
  for (let item = items.next(); !item.done; item = items.next()) {
    const wait = push(item.value);
    if (wait) return pushRest(wait, items, push);
  }
  return undefined;
}

async function pushRest<Item>(first: Promise<void>, items: Iterator<Item>, push: (item: Item) => Wait): Promise<void> {
  await first;
  for (let item = items.next(); !item.done; item = items.next()) {
    const wait = push(item.value);
    if (wait) await wait;
  }
}

/** A generator runs the user's code on each `next`, so what that throws needs the same report as a callback's. */
export function guarded(items: Iterator<unknown>, explain: (error: unknown) => Error): Iterator<unknown> {
  return {
    next() {
      try {
        return items.next();
      } catch (error) {
        throw explain(error);
      }
    },
  };
}
