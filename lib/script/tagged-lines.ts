import { lineTooLong, LONGEST_LINE } from './line-reader.ts';

const TAB = 9;
const LF = 10;
// `[#][POSITION:]FILE`. The engines would replace bytes that are not UTF-8, so such a line comes as hex digits, after `#`.
// The position is the offset of the line (Hive) or of its split (Spark).
const TAG = /^(#?)(?:(\d+):)?(.*)/s;
// A position in these counts compressed bytes. Only the second kind is ever split.
const READ_WHOLE = /\.(gz|deflate|lz4|snappy|zst)$/i;
const READ_IN_BLOCKS = /\.(bz2|lzo)$/i;

/** Lines that follow each other in one file. */
interface Stretch {
  file: string;
  start: number | null;
}

interface Chunk {
  stretch: Stretch;
  bytes: Buffer;
}

/** Divides lines that each start with a tag and a tab into stretches of plain lines. */
export function* untagged(input: Iterable<Buffer>): Generator<Stretch & { chunks: Iterable<Buffer> }> {
  const chunks = chunksOf(input);
  let next = chunks.next();
  function* runOf(stretch: Stretch): Generator<Buffer> {
    for (; !next.done && next.value.stretch === stretch; next = chunks.next()) yield next.value.bytes;
  }
  while (!next.done) {
    const { stretch } = next.value;
    yield { ...stretch, chunks: runOf(stretch) };
    while (!next.done && next.value.stretch === stretch) next = chunks.next();
  }
}

function* chunksOf(input: Iterable<Buffer>): Generator<Chunk, void> {
  const trail = new Trail();
  let unfinished: Buffer[] = [];
  let unfinishedLength = 0;
  for (const chunk of input) {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      yield* withoutTags(Buffer.concat([...unfinished, chunk.subarray(0, end)]), trail);
      [unfinished, unfinishedLength] = [[], 0];
    }
    unfinished.push(Buffer.from(chunk.subarray(end)));
    unfinishedLength += chunk.length - end;
    if (unfinishedLength > LONGEST_LINE) {
      const tag = unfinished[0].toString('utf8', 0, unfinished[0].indexOf(TAB));
      throw lineTooLong(`a line of ${TAG.exec(tag)?.[3] || 'the input'}`);
    }
  }
  if (unfinishedLength > 0) yield* withoutTags(Buffer.concat([...unfinished, Buffer.of(LF)]), trail);
}

/** Moves each line down over the tags before it. */
function* withoutTags(lines: Buffer, trail: Trail): Generator<Chunk> {
  let [stretch, from, to] = [trail.stretch, 0, 0];
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf(LF, start);
    const text = lines.indexOf(TAB, start) + 1;
    const [, hexMark, position = '', file] = TAG.exec(lines.toString('utf8', start, text - 1)) ?? [];
    const length = hexMark
      ? lines.write(lines.toString('latin1', text, end), to, 'hex')
      : lines.copy(lines, to, text, end);
    trail.follow(file, position === '' ? null : Number(position), length);
    if (trail.stretch !== stretch) {
      if (to > from) yield { stretch, bytes: lines.subarray(from, to) };
      [stretch, from] = [trail.stretch, to];
    }
    to += length;
    lines[to++] = LF;
    start = end + 1;
  }
  yield { stretch, bytes: lines.subarray(from, to) };
}

/** Tells where one stretch ends and the next begins. A needless cut is harmless, as stretches' line counts add up. */
class Trail {
  stretch: Stretch = { file: '', start: null };
  private isCompressed = false;
  private position: number | null = null;
  private length = 0;

  follow(file: string, position: number | null, length: number): void {
    if (file !== this.stretch.file) {
      this.isCompressed = READ_WHOLE.test(file) || READ_IN_BLOCKS.test(file);
      this.stretch = { file, start: READ_IN_BLOCKS.test(file) ? null : this.isCompressed ? 0 : position };
    } else if (!this.isCompressed && position !== this.position) {
      const lineEnd = (position ?? NaN) - (this.position ?? NaN) - this.length;
      if (lineEnd !== 1 && lineEnd !== 2) this.stretch = { file, start: position };
    }
    this.position = position;
    this.length = length;
  }
}
