import type { Note } from '../../protocol/notes.ts';
import type { Output } from '../../script/output.ts';
import type { PipeNode, SideNode } from '../graph/nodes.ts';
import type { Place } from './place.ts';

/** A promise asks the caller to wait before it sends another row. Most operators never make one. */
export type Wait = Promise<void> | undefined | void;

export type Push = (row: unknown, place: Place) => Wait;

/** An operator as the one before it sees it. */
export interface Receiver {
  push: Push;
  /** Passes on the rows that it still holds. It is called at the end of each split, and of a reducer's input. */
  drain: () => Wait;
  /** Writes what is left to write. It is called once, after the last `drain`. */
  end: () => void;
}

/** What operators need of the task that they run in. */
export interface TaskServices {
  output: Output;
  count: (name: string, amount?: number) => void;
  status: (text: string) => void;
  log: (line: string) => void;
  note: (note: Note) => void;
  /** Has the run warn with this text, unless some task reports that the doubt does not hold. */
  doubt: (text: string, holds: boolean) => void;
  /** Who gets the notes. A script in a pipe that a person typed sees all the rows, and must judge them itself. */
  audience: 'launcher' | 'person' | 'nobody';
  /** What `load` made of a side input. */
  sideInput: (node: SideNode) => unknown;
  /** Fills a folder with the files of a `pipe`. */
  copyFiles: (node: PipeNode, folder: string) => void;
}

/** The end of a branch, which writes each row as it comes. */
export function writer(push: Push, end: () => void = () => {}): Receiver {
  return { push, drain: () => {}, end };
}

/** An operator that holds no rows back. `report` is called at the end. */
export function stage(push: Push, next: Receiver, report?: () => void): Receiver {
  return {
    push,
    drain: next.drain,
    end() {
      report?.();
      next.end();
    },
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

export function andThen(wait: Wait, next: () => Wait): Wait {
  return wait ? wait.then(next) : next();
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
