import { decode, narrowed } from '../bytes/encoding.ts';
import { chunkSource } from '../bytes/sources.ts';
import { LineWindow, type Source } from '../bytes/window.ts';
import type { JsonLayout } from '../layout.ts';
import { recordLines } from './document.ts';

type Framing = Pick<JsonLayout, 'encoding' | 'isDocument'>;

/** A file's content, with a record a line. */
export function jsonSource(chunks: AsyncIterable<Buffer>, name: string, { encoding, isDocument }: Framing): Source {
  const text = narrowed(chunks, encoding, name);
  return chunkSource(isDocument ? recordLines(text, name) : text);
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
