import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { Failure } from '../base/errors.ts';
import { escapeField } from '../protocol/escapes.ts';
import { LineReader } from '../script/line-reader.ts';
import { joinKey, Output } from '../script/output.ts';

/** Any number of items, kept on disk and read back in the order of their keys. */
export class SortedSpool<Item> {
  size = 0;
  private readonly path: string;
  private readonly output = new Output();

  constructor(path: string) {
    this.path = path;
    this.output.sink = (batch) => appendFileSync(path, batch);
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
    const { status, stderr, error } = spawnSync(
      'sort',
      ['-S', '64M', '-T', dirname(this.path), '-o', this.path, this.path],
      {
        env: { PATH: process.env.PATH, LC_ALL: 'C' },
        encoding: 'utf8',
      },
    );
    if (status !== 0)
      throw new Failure(`could not sort the rejects: ${error?.message ?? stderr.trim()}. Check that TMPDIR has room.`);
    const fd = openSync(this.path, 'r');
    try {
      const reader = new LineReader(fd);
      for (let line; (line = reader.next()) !== undefined;)
        yield JSON.parse(line.slice(line.lastIndexOf('\t') + 1)) as Item;
    } finally {
      closeSync(fd);
    }
  }
}
