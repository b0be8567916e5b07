import { Failure } from '../../base/errors.ts';
import { decode } from '../bytes/encoding.ts';
import type { Encoding } from '../layout.ts';
import { cutShort } from './document.ts';
import { formatPath, type JsonPath, unquoted } from './path.ts';

const [QUOTE, COMMA, BACKSLASH, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('",\\[]{}');
const LONGEST_KEY = 4096;
// Lists are looked for this deep, to be named in a refusal.
const DEEPEST_SEARCHED = 4;
const MOST_LISTS_NAMED = 5;
const MOST_SEARCHED = 2 ** 25;

/** The text of the list at a path of a document, as it streams by. Of several documents, each must have one. */
export async function* listAt(
  chunks: AsyncIterable<Buffer>,
  wanted: JsonPath,
  name: string,
  encoding: Encoding,
): AsyncGenerator<Buffer> {
  const others = new Set<string>();
  let [lists, documents] = [0, 0];
  function noList(): Failure {
    const cure =
      others.size > 0
        ? `It has a list at ${[...others].join(', and at ')}.`
        : 'Correct the path, or leave the flag out.';
    const which = documents > 0 ? `document ${documents + 1} of ` : '';
    return new Failure(`${which}${name} has no list at ${formatPath(wanted)}, which --records gives. ${cure}`);
  }
  const walker = new Walker(encoding, {
    choose(path, isList) {
      const isOnTheWay = path.every((step, i) => step === wanted[i]);
      if (isOnTheWay && path.length < wanted.length) return 'enter';
      if (isOnTheWay && isList) {
        lists++;
        return 'take';
      }
      if (isList && path.length > 0 && others.size < MOST_LISTS_NAMED) others.add(formatPath(path));
      return !isList && path.length < DEEPEST_SEARCHED ? 'enter' : 'skip';
    },
    endDocument() {
      if (lists === 0) throw noList();
      lists = 0;
      documents++;
    },
  });
  for await (const chunk of chunks) for (const { bytes } of walker.push(chunk)) yield bytes;
  if (walker.isInDocument) throw cutShort(name);
  if (documents === 0) throw noList();
}

/** The paths of the longest lists of objects near the start of one document. Several documents have none. */
export async function listsIn(chunks: AsyncIterable<Buffer>, encoding: Encoding): Promise<JsonPath[]> {
  const found = new Map<JsonPath, { size: number; hasObjects: boolean }>();
  let [documents, size] = [0, 0];
  const walker = new Walker(encoding, {
    choose(path, isList) {
      if (path.length === 0) documents++;
      if (isList) return path.length > 0 ? 'take' : 'skip';
      return path.length < DEEPEST_SEARCHED ? 'enter' : 'skip';
    },
  });
  for await (const chunk of chunks) {
    for (const { path, bytes } of walker.push(chunk)) {
      const { size: before = 0, hasObjects = false } = found.get(path) ?? {};
      found.set(path, { size: before + bytes.length, hasObjects: hasObjects || bytes.includes(OPEN_BRACE) });
    }
    if (documents > 1) return [];
    if ((size += chunk.length) > MOST_SEARCHED) break;
  }
  const lists = [...found].filter(([, { hasObjects }]) => hasObjects).sort(([, a], [, b]) => b.size - a.size);
  return lists.slice(0, MOST_LISTS_NAMED).map(([path]) => path);
}

interface Guide {
  /** What to do with a container that opens: follow its members, hand out its text, or pass over it. */
  choose(path: JsonPath, isList: boolean): 'enter' | 'take' | 'skip';
  endDocument?(): void;
}

/** Follows the strings and the nesting of JSON, with no check of anything else, and holds no more than a key. */
class Walker {
  /** For each container that was entered, the index or the key of its current member. Undefined before a key. */
  private readonly steps: (string | number | undefined)[] = [];
  /** How deep it is inside a container that is taken or skipped. */
  private depth = 0;
  private taken: JsonPath | undefined;
  private isInString = false;
  private isEscaped = false;
  private key: number[] | undefined;
  private readonly encoding: Encoding;
  private readonly guide: Guide;

  constructor(encoding: Encoding, guide: Guide) {
    this.encoding = encoding;
    this.guide = guide;
  }

  get isInDocument(): boolean {
    return this.depth > 0 || this.steps.length > 0 || this.isInString;
  }

  /** The pieces of a chunk that lie in a container that is taken. */
  push(chunk: Buffer): { path: JsonPath; bytes: Buffer }[] {
    const pieces = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.isInString) {
        this.isInString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
        if (this.key) this.addToKey(this.key, byte);
      } else if (byte === QUOTE) {
        this.isInString = true;
        if (this.depth === 0 && this.steps.length > 0 && this.steps.at(-1) === undefined) this.key = [byte];
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (this.depth > 0) this.depth++;
        else if (this.open(byte === OPEN_BRACKET)) start = at;
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (!this.isInDocument || this.close() > 0) continue;
        if (this.taken) pieces.push({ path: this.taken, bytes: chunk.subarray(start, at + 1) });
        this.taken = undefined;
        if (this.steps.length === 0) this.guide.endDocument?.();
      } else if (byte === COMMA && this.depth === 0 && this.steps.length > 0) {
        const step = this.steps.pop();
        this.steps.push(typeof step === 'number' ? step + 1 : undefined);
      }
    }
    if (this.taken) pieces.push({ path: this.taken, bytes: chunk.subarray(start) });
    return pieces;
  }

  /** Gives whether the container is taken. */
  private open(isList: boolean): boolean {
    const path = this.steps.map((step) => step ?? '');
    const choice = this.guide.choose(path, isList);
    if (choice === 'enter') this.steps.push(isList ? 0 : undefined);
    else this.depth = 1;
    if (choice === 'take') this.taken = path;
    return choice === 'take';
  }

  /** Gives the depth that is left. */
  private close(): number {
    if (this.depth > 0) return --this.depth;
    this.steps.pop();
    return 0;
  }

  private addToKey(key: number[], byte: number): void {
    if (key.length < LONGEST_KEY) key.push(byte);
    if (this.isInString) return;
    this.steps[this.steps.length - 1] = unquoted(decode(Buffer.from(key), 0, key.length, this.encoding));
    this.key = undefined;
  }
}
