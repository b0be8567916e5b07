import type { Encoding } from '../layout.ts';
import { decode } from './encoding.ts';

const BYTE_ORDER_MARK_SIZE = 3;

/** Some narrowed text with its comment lines emptied. It knows nothing of quotes, and holds no whole line. */
export async function* withoutComments(
  chunks: AsyncIterable<Buffer>,
  mark: string,
  encoding: Encoding,
): AsyncGenerator<Buffer> {
  const enough = Buffer.byteLength(mark) + BYTE_ORDER_MARK_SIZE;
  const isComment = (start: string): boolean => {
    const bytes = Buffer.from(start.slice(0, enough + 4).replace(/^\xef\xbb\xbf/, ''), 'latin1');
    return bytes.toString().startsWith(mark) || decode(bytes, 0, bytes.length, encoding).startsWith(mark);
  };
  // The start of a line that is still too short to judge.
  let start = '';
  let fate: 'kept' | 'dropped' | undefined;
  for await (const chunk of chunks) {
    let kept = '';
    // Every second piece is a line end.
    const pieces = chunk.toString('latin1').split(/([\r\n]+)/);
    for (let i = 0; i < pieces.length; i += 2) {
      const end = pieces.at(i + 1);
      start += pieces[i];
      if (fate === undefined && start.length < enough && end === undefined) break;
      fate ??= isComment(start) ? 'dropped' : 'kept';
      kept += (fate === 'kept' ? start : '') + (end ?? '');
      start = '';
      if (end !== undefined) fate = undefined;
    }
    yield Buffer.from(kept, 'latin1');
  }
  if (!isComment(start)) yield Buffer.from(start, 'latin1');
}
