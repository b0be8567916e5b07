import { openResult } from '../../lib/results/folder.ts';
import { formatResult } from '../../lib/results/format.ts';
import { folderWith } from '../support/run.ts';

/** `columns` is written `name:type name:type`, and `order` as `name -name`, with a minus for descending. */
export function manifestOf(columns, order = '', more = {}) {
  const keys = order.split(' ').filter(Boolean);
  return {
    formatVersion: 1,
    job: 'my/job',
    summary: 'A job for a test',
    options: {},
    inputs: [{ dataset: 'lines', file: 'in.txt', bytes: 10 }],
    columns: columns.split(' ').map((column) => ({ name: column.split(':')[0], type: column.split(':')[1] })),
    order: keys.map((key) => ({ column: key.replace(/^-/, ''), descending: key.startsWith('-') })),
    key: keys.map((key) => key.replace(/^-/, '')),
    counters: { rows: { lines: { read: 3, filtered: 0, rejected: 0 } }, job: {} },
    rejects: [],
    ...more,
  };
}

/** A finished output folder with these parts. */
export function outputFolder(manifest, ...parts) {
  const files = parts.map((part, index) => [`part-${String(index).padStart(5, '0')}`, part]);
  return folderWith({ _SUCCESS: '', '_manifest.json': JSON.stringify(manifest), ...Object.fromEntries(files) });
}

export async function printed(folder, format, limits?) {
  const chunks = [];
  for await (const chunk of formatResult(await openResult(folder), format, limits)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks).toString();
}
