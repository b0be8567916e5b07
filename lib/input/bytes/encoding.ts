import { isUtf8 } from 'node:buffer';
import { Failure } from '../../base/errors.ts';
import type { Encoding } from '../layout.ts';

// Bytes 80 to 9F. Node 20's TextDecoder takes Windows-1252 for Latin-1, which has control characters there.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const HIGH_RUN = /[\x80-\xff]+/g;

/**
 * Text from bytes that are UTF-8 (as UTF-16 is by now) or Windows-1252. In UTF-8, each run of non-ASCII bytes that is
 * not valid is taken for Windows-1252. A run needs no context, so a cell, a line and a file all decode alike.
 */
export function decode(bytes: Buffer, start: number, end: number, encoding: Encoding): string {
  if (encoding === 'windows-1252') return fromWindows1252(bytes.toString('latin1', start, end));
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1', start, end).replace(HIGH_RUN, (run) => {
    const raw = Buffer.from(run, 'latin1');
    return isUtf8(raw) ? raw.toString() : fromWindows1252(run);
  });
}

/** The encoding that a file's first bytes show. */
export function detectEncoding(head: Buffer, name: string): Encoding {
  const marked = markedEncoding(head);
  if (marked) return marked;
  const zeros = [0, 0];
  const sampled = Math.min(head.length, 512);
  for (let i = 0; i < sampled; i++) if (head[i] === 0) zeros[i % 2]++;
  if (zeros[1] > sampled / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  if (zeros[0] > sampled / 4 && zeros[1] < zeros[0] / 8) return 'utf-16be';
  if (isUtf8(head)) return 'utf-8';

  // A run at the end of the head may be cut mid-character, so it is left out.
  const runs = [...head.toString('latin1').matchAll(HIGH_RUN)]
    .filter((run) => run.index + run[0].length < head.length)
    .map(([run]) => run);
  const invalid = runs.filter((run) => !isUtf8(Buffer.from(run, 'latin1')));
  if (invalid.length <= runs.length / 2) return 'utf-8';
  // Western words have an accent here and there. Whole words of such bytes are another alphabet.
  const inWords = invalid.filter((run) => run.length >= 4 && /[\xc0-\xff]/.test(run));
  if (inWords.join('').length < invalid.join('').length / 2) return 'windows-1252';
  throw new Failure(
    `${name} is not UTF-8, and its text does not look like Windows-1252: it may be in a Cyrillic or Asian code page. ` +
      'Save it as UTF-8 (iconv -f CODEPAGE -t UTF-8), or pass --encoding windows-1252 if that is what it is.',
  );
}

export function markedEncoding(head: Buffer): Encoding | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  return head[0] === 0xfe && head[1] === 0xff ? 'utf-16be' : undefined;
}

/** Turns UTF-16 into UTF-8, so that every delimiter is one byte. Other encodings pass as they are. */
export function narrowed(chunks: AsyncIterable<Buffer>, encoding: Encoding, name: string): AsyncIterable<Buffer> {
  return encoding.startsWith('utf-16') ? fromUtf16(chunks, encoding, name) : chunks;
}

async function* fromUtf16(chunks: AsyncIterable<Buffer>, encoding: Encoding, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  if (decoder.decode() !== '') {
    throw new Failure(`${name} ends in the middle of a UTF-16 character, so it was cut short. Fetch or save it again.`);
  }
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}
