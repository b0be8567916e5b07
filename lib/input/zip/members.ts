import { WholeLines } from '../../base/lines.ts';
import type { Format, Portion } from '../format.ts';
import type { Layout, MembersLayout, ZipLayout } from '../layout.ts';
import type { Reading, RowBatch } from '../reading.ts';
import type { CellTally } from '../rows/row-reader.ts';

const TAG = /^(\d+):(\d+):/;

export function layoutOfMember({ layouts, members }: ZipLayout | MembersLayout, index: number): Layout {
  return { ...layouts[members[index].layout], constants: members[index].constants };
}

/** An archive's lines are numbered straight through, so a reject's text says which line of which member it is. */
export function inMember<Row>(reading: Reading<Row>, member: string, linesBefore: number = 0): Reading<Row> {
  const whole: CellTally = reading.tally;
  const offset = linesBefore - whole.lines;
  const reject: CellTally['reject'] = (line, column, reason, text, row) =>
    whole.reject(line, column, reason, `${member}:${line + offset}: ${text}`, row);
  return {
    ...reading,
    tally: new Proxy(whole, { get: (_, key) => (key === 'reject' ? reject : (Reflect.get(whole, key) as unknown)) }),
  };
}

/** Starts each line of a converted member with the member's number, and with how many of its lines came before. */
export async function* tagged(chunks: AsyncIterable<Buffer>, index: number): AsyncGenerator<Buffer> {
  let count = 0;
  for await (const chunk of chunks)
    yield Buffer.from(chunk.toString().replace(/[^\n]*\n/g, (line) => `${index}:${count++}:${line}`));
}

/** Reads tagged lines, a run of one member's at a time. */
export async function* readTagged<Row>(
  chunks: AsyncIterable<Buffer>,
  { name, layout }: Portion<MembersLayout>,
  reading: Reading<Row>,
  formatOf: (layout: Layout) => Format,
): AsyncGenerator<RowBatch<Row>> {
  for await (const text of wholeText(chunks)) {
    const runs: { index: number; linesBefore: number; text: string }[] = [];
    for (const line of text.split('\n').slice(0, -1)) {
      const [tag, index, linesBefore] = TAG.exec(line) as RegExpExecArray;
      const last = runs.at(-1);
      if (last?.index === Number(index)) last.text += `${line.slice(tag.length)}\n`;
      else runs.push({ index: Number(index), linesBefore: Number(linesBefore), text: `${line.slice(tag.length)}\n` });
    }
    for (const run of runs) {
      const [member, own] = [layout.members[run.index].name, layoutOfMember(layout, run.index)];
      const portion = { name: `${name}/${member}`, layout: own, extent: 'split' } as const;
      yield* (
        formatOf(own).readStream?.(only(Buffer.from(run.text)), portion, inMember(reading, member, run.linesBefore)) ??
        []
      );
    }
  }
}

async function* wholeText(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const cutter = new WholeLines();
  for await (const chunk of chunks) yield cutter.push(chunk).toString();
  yield cutter.end().toString();
}

// eslint-disable-next-line @typescript-eslint/require-await -- the readers also serve streams that do wait
async function* only(chunk: Buffer): AsyncGenerator<Buffer> {
  yield chunk;
}
