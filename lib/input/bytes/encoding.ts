import { isUtf8 } from 'node:buffer';
import { Failure } from '../../base/errors.ts';
import type { Encoding } from '../layout.ts';
import { refusal } from '../refusal.ts';
import { likeliestCodePage, looksWestern } from './code-pages.ts';

// Bytes 80 to 9F. Node 20's TextDecoder takes Windows-1252 for Latin-1, which has control characters there.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const HIGH_RUN = /[\x80-\xff]+/g;
/** A list to reuse for each length of a short text. */
const CODES = Array.from({ length: 25 }, (_, length) => Array.from({ length }, () => 0));

/**
 * Text from bytes that are UTF-8 (as any other encoding is by now) or Windows-1252. In UTF-8, each run of non-ASCII bytes that is
 * not valid is taken for Windows-1252. A run needs no context, so a cell, a line and a file all decode alike.
 */
export function decode(bytes: Buffer, start: number, end: number, encoding: Encoding): string {
  const short = shortAscii(bytes, start, end);
  if (short !== undefined) return short;
  if (encoding === 'windows-1252') return fromWindows1252(bytes.toString('latin1', start, end));
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1', start, end).replace(HIGH_RUN, (run) => {
    const raw = Buffer.from(run, 'latin1');
    return isUtf8(raw) ? raw.toString() : fromWindows1252(run);
  });
}

/** This takes a third of the time of a call of `Buffer.toString`. */
function shortAscii(bytes: Buffer, start: number, end: number): string | undefined {
  if (end < start || end - start >= CODES.length) return undefined;
  const codes = CODES[end - start];
  let bits = 0;
  for (let i = 0; i < codes.length; i++) bits |= codes[i] = bytes[start + i];
  return bits < 0x80 ? String.fromCharCode(...codes) : undefined;
}

/** A file's encoding, by its byte-order mark, the user's word, or its first bytes. */
export function chooseEncoding(head: Buffer, name: string, given: Encoding | undefined): Encoding {
  // A mark is never wrong, nor is UTF-8 valid by chance for long, so one --encoding serves a run of mixed files.
  const isPlainlyUtf8 = (): boolean => {
    const text = new TextDecoder().decode(head, { stream: true });
    return !text.includes('\ufffd') && text.replace(/[\0-\x7f]+/g, '').length >= 4;
  };
  const isCodePage = given !== undefined && !given.startsWith('utf-') && given !== 'windows-1252';
  return markedEncoding(head) ?? (isCodePage && isPlainlyUtf8() ? 'utf-8' : given) ?? detectEncoding(head, name);
}

/** UTF-16 that has no mark shows by its zeros. */
export function wideEncoding(head: Buffer): Encoding | undefined {
  const zeros = [0, 0];
  const sampled = Math.min(head.length, 512);
  for (let i = 0; i < sampled; i++) if (head[i] === 0) zeros[i % 2]++;
  if (zeros[1] > sampled / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  return zeros[0] > sampled / 4 && zeros[1] < zeros[0] / 8 ? 'utf-16be' : undefined;
}

function detectEncoding(head: Buffer, name: string): Encoding {
  const wide = wideEncoding(head);
  if (wide) return wide;
  if (isUtf8(head)) return 'utf-8';

  // A run at the end of the head may be cut mid-character, so it is left out.
  const runs = [...head.toString('latin1').matchAll(HIGH_RUN)]
    .filter((run) => run.index + run[0].length < head.length)
    .map(([run]) => run);
  const invalid = runs.filter((run) => !isUtf8(Buffer.from(run, 'latin1')));
  if (invalid.length <= runs.length / 2) return 'utf-8';
  if (looksWestern(fromWindows1252(head.toString('latin1')), invalid)) return 'windows-1252';
  const likeliest = likeliestCodePage(head);
  const example = /.{0,20}[^\0-\x7f].{0,20}/.exec(new TextDecoder(likeliest).decode(head))?.[0];
  throw refusal(
    `${name} is not UTF-8, and its text does not look like Windows-1252, so it is in another code page. ` +
      `Name that with --encoding. As ${likeliest}, it has "${example}". If that is right, pass`,
    [['--encoding', likeliest]],
  );
}

export function markedEncoding(head: Buffer): Encoding | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  return head[0] === 0xfe && head[1] === 0xff ? 'utf-16be' : undefined;
}

/** Whether a byte 0A or 0D is always a line end, and a line can be decoded without those before it. */
export function keepsLines(encoding: Encoding): boolean {
  return !encoding.startsWith('utf-16') && encoding !== 'iso-2022-jp';
}

/** Whether `decode` takes a file's bytes as they are. */
export function isNarrow(encoding: Encoding): boolean {
  return encoding === 'utf-8' || encoding === 'windows-1252';
}

export function describeEncoding(encoding: Encoding): string {
  return encoding.startsWith('windows') ? encoding.replace('w', 'W') : encoding.toUpperCase();
}

/** Turns any other encoding into UTF-8, in which no byte of a letter can be taken for a delimiter. */
export function narrowed(chunks: AsyncIterable<Buffer>, encoding: Encoding, name: string): AsyncIterable<Buffer> {
  return isNarrow(encoding) ? chunks : transcoded(chunks, encoding, name);
}

async function* transcoded(chunks: AsyncIterable<Buffer>, encoding: Encoding, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, { stream: true });
    // No code page holds this character, so it stands for bytes that are not of that page.
    if (!encoding.startsWith('utf-16') && encoding !== 'gb18030' && text.includes('\ufffd')) {
      const near = /.{0,30}\ufffd.{0,30}/.exec(text)?.[0];
      throw new Failure(`${name} has bytes that are not ${encoding}, in "${near}". Check --encoding.`);
    }
    yield Buffer.from(text);
  }
  if (decoder.decode() !== '') {
    throw new Failure(
      `${name} ends in the middle of a ${encoding.startsWith('utf-16') ? 'UTF-16' : encoding} character, so it was cut short. Fetch or save it again.`,
    );
  }
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}
