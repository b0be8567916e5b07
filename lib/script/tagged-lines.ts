import { lineTooLong, LONGEST_LINE } from './line-reader.ts';

const TAB = 9;
const LF = 10;
// Spark would replace bytes that are not UTF-8, so such a line comes as hex digits, with this ahead of its tag.
const HEX_MARK = '#';

interface Stretch {
  tag: string;
  bytes: Buffer;
}

/** Divides lines that each start with their file and a tab into a run of plain lines for each file in turn. */
export function* untagged(input: Iterable<Buffer>): Generator<{ tag: string; chunks: Iterable<Buffer> }> {
  const stretches = stretchesOf(input);
  let next = stretches.next();
  function* runOf(tag: string): Generator<Buffer> {
    for (; !next.done && next.value.tag === tag; next = stretches.next()) yield next.value.bytes;
  }
  while (!next.done) {
    const { tag } = next.value;
    yield { tag, chunks: runOf(tag) };
    while (!next.done && next.value.tag === tag) next = stretches.next();
  }
}

function* stretchesOf(input: Iterable<Buffer>): Generator<Stretch, void> {
  let unfinished: Buffer[] = [];
  let unfinishedLength = 0;
  for (const chunk of input) {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      yield* withoutTags(Buffer.concat([...unfinished, chunk.subarray(0, end)]));
      [unfinished, unfinishedLength] = [[], 0];
    }
    unfinished.push(Buffer.from(chunk.subarray(end)));
    unfinishedLength += chunk.length - end;
    if (unfinishedLength > LONGEST_LINE)
      throw lineTooLong(`a line of ${unfinished[0].toString('utf8', 0, unfinished[0].indexOf(TAB))}`);
  }
  if (unfinishedLength > 0) yield* withoutTags(Buffer.concat([...unfinished, Buffer.of(LF)]));
}

/** Moves each line down over the tags before it. */
function* withoutTags(lines: Buffer): Generator<Stretch> {
  let [tag, from, to] = ['', 0, 0];
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf(LF, start);
    const text = lines.indexOf(TAB, start) + 1;
    const marked = lines.toString('utf8', start, text - 1);
    const isHex = marked.startsWith(HEX_MARK);
    const lineTag = isHex ? marked.slice(1) : marked;
    if (lineTag !== tag) {
      if (to > from) yield { tag, bytes: lines.subarray(from, to) };
      [tag, from] = [lineTag, to];
    }
    to += isHex ? lines.write(lines.toString('latin1', text, end), to, 'hex') : lines.copy(lines, to, text, end);
    lines[to++] = LF;
    start = end + 1;
  }
  yield { tag, bytes: lines.subarray(from, to) };
}
