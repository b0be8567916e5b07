import { LF, lineTooLong, LONGEST_LINE, TAB, WholeLines } from '../base/lines.ts';

// Spark and Hive give one task lines of several files, so each line starts with a tag and a tab. The tag is
// `[#][POSITION:]FILE`. The engines would replace bytes that are not UTF-8, so such a line comes as hex digits, after `#`.
// The position is the offset of the line (Hive) or of its split (Spark).
const TAG = /^(#?)(?:(\d+):)?(.*)/s;
// A position in these counts compressed bytes. Only the second kind is ever split.
const READ_WHOLE = /\.(gz|deflate|lz4|snappy|zst)$/i;
const READ_IN_BLOCKS = /\.(bz2|lzo)$/i;

/** Lines that follow each other in one file. */
interface Split {
  file: string;
  start: number | null;
}

interface Chunk {
  split: Split;
  bytes: Buffer;
}

/** Divides lines that each start with a tag and a tab into splits of plain lines. */
export function* untagged(input: Iterable<Buffer>): Generator<Split & { chunks: Iterable<Buffer> }> {
  const chunks = chunksOf(input);
  let next = chunks.next();
  function* bytesOf(split: Split): Generator<Buffer> {
    for (; !next.done && next.value.split === split; next = chunks.next()) yield next.value.bytes;
  }
  while (!next.done) {
    const { split } = next.value;
    yield { ...split, chunks: bytesOf(split) };
    while (!next.done && next.value.split === split) next = chunks.next();
  }
}

function* chunksOf(input: Iterable<Buffer>): Generator<Chunk, void> {
  const tracker = new SplitTracker();
  const cutter = new WholeLines();
  for (const chunk of input) {
    yield* withoutTags(Buffer.from(cutter.push(chunk)), tracker);
    const { unfinished } = cutter;
    if (unfinished.length > LONGEST_LINE) {
      const tag = unfinished.toString('utf8', 0, unfinished.indexOf(TAB));
      throw lineTooLong(`a line of ${TAG.exec(tag)?.[3] || 'the input'}`);
    }
  }
  yield* withoutTags(cutter.end(), tracker);
}

/** Removes the tags in place, by moving each line down over those before it. */
function* withoutTags(lines: Buffer, tracker: SplitTracker): Generator<Chunk> {
  let [split, from, to] = [tracker.split, 0, 0];
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf(LF, start);
    const text = lines.indexOf(TAB, start) + 1;
    const [, hexMark, position = '', file] = TAG.exec(lines.toString('utf8', start, text - 1)) ?? [];
    const length = hexMark
      ? lines.write(lines.toString('latin1', text, end), to, 'hex')
      : lines.copy(lines, to, text, end);
    tracker.follow(file, position === '' ? null : Number(position), length);
    if (tracker.split !== split) {
      if (to > from) yield { split, bytes: lines.subarray(from, to) };
      [split, from] = [tracker.split, to];
    }
    to += length;
    lines[to++] = LF;
    start = end + 1;
  }
  if (to > from) yield { split, bytes: lines.subarray(from, to) };
}

/** Tells where one split ends and the next begins. A needless cut is harmless, as splits' line counts add up. */
class SplitTracker {
  split: Split = { file: '', start: null };
  private isCompressed = false;
  private position: number | null = null;
  private length = 0;

  follow(file: string, position: number | null, length: number): void {
    if (file !== this.split.file) {
      this.isCompressed = READ_WHOLE.test(file) || READ_IN_BLOCKS.test(file);
      this.split = { file, start: READ_IN_BLOCKS.test(file) ? null : this.isCompressed ? 0 : position };
    } else if (!this.isCompressed && position !== this.position) {
      const lineEnd = (position ?? NaN) - (this.position ?? NaN) - this.length;
      if (lineEnd !== 1 && lineEnd !== 2) this.split = { file, start: position };
    }
    this.position = position;
    this.length = length;
  }
}
