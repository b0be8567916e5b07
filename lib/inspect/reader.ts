import { setImmediate } from 'node:timers/promises';
import { ALL_TIME } from '../base/calendar.ts';
import type { Run } from '../engines/engine.ts';
import type { Value } from '../input/cells/cell.ts';
import type { Selection } from '../input/dataset.ts';
import type { Files } from '../input/folders/files.ts';
import type { Sniffer } from '../input/format.ts';
import { formatOf, snifferOf } from '../input/formats.ts';
import type { Layout } from '../input/layout.ts';
import type { InputOverrides, Tally } from '../input/reading.ts';
import type { Source } from './sources.ts';

// The head of one file. Several share it, down to the least that shows what a file holds.
const HEAD = { lines: 20_000, size: 2 ** 21 };
const LEAST_HEAD = { lines: 200, size: 2 ** 16 };
const MOST_LINES_WITHOUT_A_ROW = 1e6;

export type Row = Record<string, Value>;

export interface Fault {
  file: string;
  line: number;
  column: string | null;
  reason: string;
  text: string;
}

interface Visitor {
  /** The row's object is reused. */
  row(row: Row, line: number): void;
  fault?(fault: Fault): void;
}

/** Sniffs and reads as a run does, but no further than what is being inspected. */
export class Reader {
  /** How much of each source is inspected. `size` is about its characters. */
  readonly head: { lines: number; size: number };
  private readonly sniffers = new Map<Selection, Map<Files, Map<string, Sniffer>>>();
  private readonly run: Run;

  constructor(sources: Source[], readsAll: boolean, run: Run) {
    const shareOf = (measure: keyof typeof HEAD): number =>
      readsAll ? Infinity : Math.max(LEAST_HEAD[measure], Math.ceil(HEAD[measure] / sources.length));
    this.head = { lines: shareOf('lines'), size: shareOf('size') };
    this.run = run;
    for (const source of sources) source.lastLine = this.head.lines;
  }

  sniff(
    { files, path, name }: Pick<Source, 'files' | 'path' | 'name'>,
    selection: Selection,
    overrides: InputOverrides,
  ): Promise<Layout> {
    // A sniffer lists each folder once, so it is kept for the other files there.
    const byFiles = entryOf(this.sniffers, selection, () => new Map<Files, Map<string, Sniffer>>());
    const byFlags = entryOf(byFiles, files, () => new Map<string, Sniffer>());
    const limits = { lines: this.head.lines, bytes: 4 * this.head.size };
    const sniff = entryOf(byFlags, JSON.stringify(overrides), () => snifferOf(files, { selection, overrides, limits }));
    return sniff({ path, name });
  }

  async read(source: Source, layout: Layout, selection: Selection, visitor: Visitor): Promise<void> {
    const { name } = source;
    const progress = { isPastHead: false };
    const isInHead = (line: number): boolean => {
      if (line > source.lastLine) progress.isPastHead = true;
      return line <= source.lastLine;
    };
    const tally: Tally = {
      lines: 0,
      rows: 0,
      filtered: 0,
      reject(line, column, reason, text) {
        if (isInHead(line ?? 0)) visitor.fault?.({ file: name, line: line ?? 0, column, reason, text });
      },
      unsplittable() {
        throw new Error(`${name} was read whole, and yet taken for a split`);
      },
    };
    const reading = { selection: selection as Selection<Row>, period: ALL_TIME, overrides: {}, tally };
    const [format, portion] = [formatOf(layout), { name, layout, extent: 'whole' } as const];
    const batches =
      format.readStream?.(source.open(), portion, reading) ??
      format.readSplit({ ...portion, path: source.localPath as string }, reading);
    for await (const batch of batches) {
      batch.forEach((row) => {
        if (isInHead(batch.line)) visitor.row(row, batch.line);
      });
      if (progress.isPastHead || tally.lines > source.lastLine + MOST_LINES_WITHOUT_A_ROW) {
        source.isCut = true;
        return;
      }
      await this.pause();
    }
  }

  /** Lets Ctrl-C be noticed, as a local file is read with no wait. */
  async pause(): Promise<void> {
    await setImmediate();
    this.run.signal.throwIfAborted();
  }
}

function entryOf<Key, Entry>(map: Map<Key, Entry>, key: Key, make: () => Entry): Entry {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Entry;
}
