import { Failure } from '../../base/errors.ts';
import { NOTE_PREFIX } from '../../protocol/notes.ts';
import type { TaskContext } from '../../script/context.ts';
import { LineReader } from '../../script/line-reader.ts';
import type { RowVisitor } from '../../script/row-visitor.ts';
import { RowCounter } from '../../script/row-counter.ts';
import type { Input } from '../../script/task.ts';
import { rowCopier } from '../encoding/compiled.ts';
import { shown } from '../encoding/values.ts';
import { pushAll, type Receiver, type Wait } from '../operators/operator.ts';
import { type Account, Place } from '../operators/place.ts';
import { parseStored, type Stored } from '../operators/store.ts';
import { recordBytes } from './sources.ts';

// The places that rows enter a script at, and where those are counted.

/** The fields of an input's rows, if those are one object that its reader reuses. */
export function borrowedFieldsOf(input: Input): readonly string[] | undefined {
  return input === 'lines' ? undefined : input.columns;
}

export function copierOf(input: Input): (row: unknown) => unknown {
  return input === 'lines' ? (line) => line : rowCopier(input.columns);
}

export function inputVisitor({ push, drain, end }: Receiver, input: Input): RowVisitor {
  const copy = copierOf(input);
  let place: Place;
  let lineOfReader: () => number | null;
  /** While a row waits for its receiver, the reader goes on with its batch, and the later rows wait in a queue. */
  let waiting: { row: Promise<void>; line: number | null } | undefined;
  let queue: [row: unknown, place: Place][] = [];
  return {
    beginSplit({ name, start }, tally, line) {
      let lastRejected: number | null = null;
      const account: Account = {
        filter: () => void tally.filtered++,
        reject(at, reason, row) {
          // After a flatMap, many rows are one line of the input.
          if (at === null || at !== lastRejected)
            tally.reject((lastRejected = at), null, reason, typeof row === 'string' ? row : shown(row));
        },
      };
      lineOfReader = line;
      place = new Place(account, name, [], start, () => (waiting ? waiting.line : line()));
    },
    visit(row) {
      if (waiting) {
        const line = lineOfReader();
        queue.push([copy(row), new Place(place.account, place.file, [], place.start, () => line)]);
        return;
      }
      const wait = push(row, place);
      if (wait) waiting = { row: wait, line: lineOfReader() };
    },
    async endBatch() {
      await waiting?.row;
      await pushAll(queue.values(), ([row, at]) => push(row, at));
      [waiting, queue] = [undefined, []];
    },
    endSplit: drain,
    finish: end,
  };
}

/** Gives each stored line to the readers of its store. Any other record is already keyed for this step's shuffle. */
export function feedStored(
  readers: ReadonlyMap<string, ((stored: Stored) => Wait)[]>,
  drain: () => Promise<void>,
  context: TaskContext,
): Wait {
  const lines = new LineReader(recordBytes(context));
  let lastFile: string | undefined;
  const pushStored = (stored: Stored, line: string): Wait => {
    const waiting = readers.get(stored.store);
    if (!waiting) throw new Failure(`${shown(line)} is not of the rows that this script reads. See --help.`);
    if (stored.file === lastFile) return pushAll(waiting.values(), (read) => read(stored));
    lastFile = stored.file;
    return drain().then(() => pushStored(stored, line));
  };
  const next = (): IteratorResult<string> => {
    const value = lines.next();
    return { done: value === undefined, value } as IteratorResult<string>;
  };
  return pushAll({ next }, (line) => {
    const stored = parseStored(line);
    if (stored) return pushStored(stored, line);
    return line.startsWith(NOTE_PREFIX) ? undefined : context.output.write(`${line}\n`);
  });
}

/** Rows that are rejected after their file was read. They count against the budget of the input that they came from. */
export class LateRejects {
  private readonly context: TaskContext;
  private readonly counters = new Map<string, RowCounter>();
  private readonly tallies = new Map<string, ReturnType<RowCounter['open']>>();

  constructor(context: TaskContext) {
    this.context = context;
  }

  /** `rejectFile` stands in for the file of a row that has none. */
  accountOf(input: string, rejectFile: string): Account {
    return {
      reject: (_, reason, row, file = rejectFile) => this.tallyOf(input, file).reject(null, null, reason, shown(row)),
    };
  }

  finish(): void {
    for (const tally of this.tallies.values()) tally.close();
  }

  private tallyOf(input: string, file: string): ReturnType<RowCounter['open']> {
    const { budget, reporter } = this.context;
    const counter = this.counters.get(input) ?? new RowCounter(input, budget, reporter);
    const tally = this.tallies.get(`${input}\n${file}`) ?? counter.open(file, null);
    this.counters.set(input, counter);
    this.tallies.set(`${input}\n${file}`, tally);
    return tally;
  }
}
