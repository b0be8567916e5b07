import { decode } from '../bytes/encoding.ts';
import { LineWindow, RECORD_LIMIT, type Source } from '../bytes/window.ts';
import type { Dialect, TextLayout } from '../layout.ts';
import { filledWidth, unfold } from './csv.ts';
import { type Cells, hasEscapes, quoteOf, splitCells } from './dialects.ts';

const MOST_ESCAPED_LINES = 10_000;

export interface TextRecord extends Cells {
  text: string;
  /** How many lines it takes. */
  lines: number;
}

/** The widths are known once the file has been sniffed. */
export type Framing = Dialect & Partial<Pick<TextLayout, 'minCells' | 'maxCells' | 'converted'>>;

/**
 * Consumes the record at a window's position, or gives undefined if the window must advance first.
 * With `joinLines`, an open quote takes in the following lines, provided that they make a well-formed record.
 * Otherwise the record is one line and comes back `open`, so a quote that is never closed costs one row.
 * A comment comes back as a blank line.
 */
export function takeRecord(window: LineWindow, framing: Framing, joinLines: boolean): TextRecord | undefined {
  let end = window.lineEnd(window.position);
  let record = recordUpTo(window, end, framing);
  if (record.open && joinLines) {
    const closed = (hasEscapes(framing) ? endOfEscapedLines : endOfQuotedLines)(window, end, framing);
    if (closed === 'later') return undefined;
    const joined = closed === 'never' ? undefined : recordUpTo(window, closed, framing);
    if (joined && fits(joined, framing)) {
      record = joined;
      end = closed as number;
      for (let at = window.lineEnd(window.position); at < end; at = window.lineEnd(window.nextLine(at))) record.lines++;
    }
  }
  window.position = window.nextLine(end);
  return record;
}

/** Every record of a whole file, a few at a time. */
export async function* recordsOf(source: Source, name: string, framing: Framing): AsyncGenerator<TextRecord[]> {
  const window = new LineWindow(source, name);
  try {
    while (await window.advance()) {
      let records: TextRecord[] = [];
      for (let record; window.position < window.limit && (record = takeRecord(window, framing, true));) {
        if (records.push(record) < 100) continue;
        yield records;
        records = [];
      }
      yield records;
    }
  } finally {
    await source.close();
  }
}

function recordUpTo(window: LineWindow, end: number, framing: Framing): TextRecord {
  const mayBeFolded = framing.quoting === 'double' || (framing.converted && framing.quoting !== 'none');
  const line = withoutMarks(decode(window.bytes, window.position, end, framing.encoding));
  if (framing.comment !== undefined && line.startsWith(framing.comment)) {
    return { cells: [''], open: false, malformed: false, text: '', lines: 1 };
  }
  const text = mayBeFolded ? withoutMarks(unfold(line)) : line;
  const { cells, open, malformed } = splitCells(text, framing);
  return { cells, open, malformed, text, lines: 1 };
}

// Any line may start with a byte-order mark, as `cat` leaves each file's.
function withoutMarks(text: string): string {
  return text.startsWith('\ufeff') ? text.replace(/^\ufeff+/, '') : text;
}

function endOfQuotedLines(window: LineWindow, firstLineEnd: number, framing: Framing): number | 'later' | 'never' {
  const bytes = window.bytes.subarray(0, window.limit);
  const mark = quoteOf(framing).charCodeAt(0);
  let end = firstLineEnd;
  for (let cells = 0; cells < (framing.maxCells ?? 1000); cells++) {
    let quote = bytes.indexOf(mark, end);
    while (quote >= 0 && bytes[quote + 1] === mark) quote = bytes.indexOf(mark, quote + 2);
    if (quote < 0) return window.ended || window.limit - window.position > RECORD_LIMIT ? 'never' : 'later';
    end = window.lineEnd(quote);
    const rest = splitCells(quoteOf(framing) + decode(bytes, quote, end, framing.encoding), framing);
    if (rest.malformed || end - window.position > RECORD_LIMIT) return 'never';
    if (!rest.open) return end;
  }
  return 'never';
}

function endOfEscapedLines(window: LineWindow, firstLineEnd: number, framing: Framing): number | 'later' | 'never' {
  let [start, end] = [window.position, firstLineEnd];
  // A line is read alone, after a character that puts it in the state that the one before ended in.
  let state = '';
  for (let lines = 0; lines < MOST_ESCAPED_LINES && end - window.position <= RECORD_LIMIT; lines++) {
    const rest = splitCells(state + decode(window.bytes, start, end, framing.encoding), framing);
    if (rest.malformed) return 'never';
    if (!rest.open) return end;
    state = quoteOf(framing) && rest.cells[rest.cells.length - 1].trimStart().startsWith('"') ? '"' : '-';
    start = window.nextLine(end);
    if (start >= window.limit) return window.ended ? 'never' : 'later';
    end = window.lineEnd(start);
  }
  return 'never';
}

function fits({ cells, open }: TextRecord, { minCells = 0, maxCells = Infinity }: Framing): boolean {
  return !open && cells.length >= minCells && filledWidth(cells) <= maxCells;
}
