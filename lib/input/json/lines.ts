import { decode, narrowed } from '../bytes/encoding.ts';
import { chunkSource } from '../bytes/sources.ts';
import { LineWindow, type Source } from '../bytes/window.ts';
import type { JsonLayout } from '../layout.ts';
import { recordLines } from './document.ts';

export type Framing = Pick<JsonLayout, 'encoding' | 'isDocument' | 'records' | 'comment'>;

/** A file's content, with a record a line. JSON Lines keeps its comments, so that its lines keep their numbers. */
export function jsonSource(chunks: AsyncIterable<Buffer>, name: string, framing: Framing): Source {
  if (!framing.isDocument) return chunkSource(narrowed(chunks, framing.encoding, name));
  return chunkSource(recordLines(documentText(chunks, name, framing), name));
}

/** A file's text without its comments, or only its list of records where that has a path. */
export async function* documentText(
  chunks: AsyncIterable<Buffer>,
  name: string,
  { encoding, records, comment }: Framing,
): AsyncGenerator<Buffer> {
  let text = narrowed(chunks, encoding, name);
  if (comment !== undefined) text = (await import('../bytes/comments.ts')).withoutComments(text, comment, encoding);
  yield* records ? (await import('./lists.ts')).listAt(text, records, name, encoding) : text;
}

/** Those lines as text, many at a time. */
export async function* jsonLines(
  chunks: AsyncIterable<Buffer>,
  name: string,
  framing: Framing,
): AsyncGenerator<string[]> {
  const source = jsonSource(chunks, name, framing);
  const window = new LineWindow(source, name);
  try {
    while (await window.advance()) {
      const text = decode(window.bytes, window.position, window.limit, framing.encoding);
      window.position = window.limit;
      yield text
        .split(/\r\n?|\n/)
        .slice(0, -1)
        .map((line) => line.replace(/^\ufeff+/, ''));
    }
  } finally {
    await source.close();
  }
}
