import { textLines } from '../base/lines.ts';
import { escapeField } from '../protocol/escapes.ts';
import { Output } from '../script/output.ts';
import { mergeRuns } from '../sort/merge.ts';
import { RunWriter } from '../sort/run-writer.ts';

const MEMORY = 16 << 20;

/** Any number of items, kept on disk and read back in the order of their keys. */
export class SortedSpool<Item> {
  size = 0;
  private readonly path: string;
  private writer: RunWriter | undefined;
  private readonly output = new Output((batch) => {
    (this.writer ??= new RunWriter(this.path, { reducers: 1, keyFields: 1 }, MEMORY)).add(batch);
  });

  constructor(path: string) {
    this.path = path;
  }

  /** Numbers in the key are whole and not negative. */
  add(key: (string | number)[], item: Item): void {
    const fields = key.map((field) => (typeof field === 'number' ? String(field).padStart(16, '0') : field));
    this.output.write(`${fields.map(escapeField).join('\t')}\t${JSON.stringify(item)}\n`);
    this.size++;
  }

  *sorted(): Generator<Item> {
    this.output.flush();
    if (!this.writer) return;
    for (const line of textLines(mergeRuns(this.writer.end()[0], `${this.path}-merged-`, MEMORY)))
      yield JSON.parse(line.slice(line.lastIndexOf('\t') + 1)) as Item;
  }
}
