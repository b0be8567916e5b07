import split2 from 'split2';
import { pipeline, type Readable } from 'node:stream';
import { Failure } from '../../base/errors.ts';
import { REJECTS_FILE, OMITTED_FILE } from '../../protocol/folder-format.ts';
import { counted, withCommas } from '../../base/numbers.ts';
import { shortened } from '../../base/text.ts';
import { storageFor } from '../../storage/storage-for.ts';
import type { Result } from '../folder.ts';
import { markup, type Markup } from './html.ts';

const MOST_LISTED = 25;

/** How the run went: its inputs, options, counters, rejects, and what the job left out. */
export async function runDetails({ manifest, omitted }: Result): Promise<Markup> {
  const { inputs, options, counters, rejects } = manifest;
  const counts = Object.entries(counters.rows);
  const rejected = counts.reduce((sum, [, rows]) => sum + rows.rejected, 0);
  const leftOut = omitted === undefined ? [] : await firstOmitted(omitted);
  return markup`<h3>How the run went</h3>
<div class="details">${[
    listing(
      'Inputs',
      ['dataset', 'file', 'bytes'],
      inputs.map(({ dataset, file, bytes }) => [dataset, sharedName(file), bytes]),
      inputs.length > MOST_LISTED && `The first ${MOST_LISTED} of ${counted(inputs.length, 'file')}.`,
    ),
    listing(
      'Rows',
      ['dataset', 'read', 'filtered', 'rejected'],
      counts.map(([dataset, rows]) => [dataset, rows.read, rows.filtered, rows.rejected]),
      rejected === 0 && 'No row was rejected.',
    ),
    listing(
      'Options',
      ['option', 'value'],
      Object.entries(options).map(([name, value]) => [`--${name}`, sharedName(String(value))]),
    ),
    listing('Counters', ['counter', 'count'], Object.entries(counters.job)),
    listing(
      'Left out by the job',
      ['name', 'reason'],
      leftOut,
      leftOut.length > MOST_LISTED && `The first ${MOST_LISTED}. The folder's ${OMITTED_FILE} has them all.`,
    ),
  ]}</div>${listing(
    'Rejected rows',
    ['where', 'column', 'reason', 'text'],
    rejects.map(({ file, line, column, reason, text }) => [
      line === null ? sharedName(file) : `${sharedName(file)}:${line}`,
      column ?? '',
      reason,
      shortened(text, 300),
    ]),
    rejected > Math.min(rejects.length, MOST_LISTED) &&
      `The first of ${counted(rejected, 'rejected row')}. See the folder's ${REJECTS_FILE}.`,
  )}`;
}

/** A page is meant to be sent to others, so a path keeps nothing of where the author's files are. */
export function sharedName(path: string): string {
  if (!/^(file:)?\/|^\.\.\//.test(path)) return path;
  const names = path.split('/').filter(Boolean);
  // Folders such as year=2024 tell parts apart.
  return names
    .slice(names.findLastIndex((name, index) => index < names.length - 1 && !name.includes('=')) + 1)
    .join('/');
}

function listing(title: string, names: string[], rows: (string | number)[][], note: string | false = false): Markup {
  if (rows.length === 0) return markup``;
  const classOf = (index: number): string => (typeof rows[0][index] === 'number' ? 'number' : 'text');
  const cell = (value: string | number, index: number): Markup =>
    markup`<td class="${classOf(index)}">${Number.isInteger(value) ? withCommas(Number(value)) : value}</td>`;
  // Only a listing whose note says so is cut short.
  const shown = note ? rows.slice(0, MOST_LISTED) : rows;
  return markup`
<div class="listing"><h4>${title}</h4><div class="scrolls"><table>
<thead><tr>${names.map((name, index) => markup`<th class="${classOf(index)}">${name}</th>`)}</tr></thead>
<tbody>${shown.map((row) => markup`<tr>${row.map(cell)}</tr>`)}</tbody>
</table></div>${note && markup`<p class="note">${note}</p>`}</div>`;
}

// One more than are listed, to tell whether there are more.
async function firstOmitted(path: string): Promise<string[][]> {
  const lines: Readable = pipeline((await storageFor(path)).read(path), split2(), () => {});
  const rows: string[][] = [];
  for await (const line of lines as AsyncIterable<string>) {
    try {
      const { name, reason } = JSON.parse(line) as Record<string, unknown>;
      rows.push([String(name), String(reason)]);
    } catch {
      throw new Failure(`${path} is damaged: line ${rows.length + 1} is not a JSON object. Run the job again.`);
    }
    if (rows.length > MOST_LISTED) break;
  }
  return rows;
}
