import { appendFileSync } from 'node:fs';
import { chunksOfFile } from '../base/descriptors.ts';
import { textLines } from '../base/lines.ts';
import { escapeField } from '../protocol/escapes.ts';
import { joinKey, Output } from '../script/output.ts';
import { sortFileSync } from '../sort/sort.ts';

/** Any number of items, kept on disk and read back in the order of their keys. */
export class SortedSpool<Item> {
  size = 0;
  private readonly path: string;
  private readonly output: Output;

  constructor(path: string) {
    this.path = path;
    this.output = new Output((batch) => appendFileSync(path, batch));
  }

  /** Numbers in the key are whole and not negative. */
  add(key: (string | number)[], item: Item): void {
    const fields = key.map((field) => (typeof field === 'number' ? String(field).padStart(16, '0') : field));
    this.output.write(`${joinKey(fields, escapeField)}\t${JSON.stringify(item)}\n`);
    this.size++;
  }

  *sorted(): Generator<Item> {
    if (this.size === 0) return;
    this.output.flush();
    sortFileSync(this.path, 'the rejects');
    for (const line of textLines(chunksOfFile(this.path)))
      yield JSON.parse(line.slice(line.lastIndexOf('\t') + 1)) as Item;
  }
}
