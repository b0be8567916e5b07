// What is run both in the sandbox and on a real cluster.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { built, folderWith } from '../../support/run.ts';

export const COUNTING = join(import.meta.dirname, 'counting');

/** Words for that job: one that is common, and so many that each have a counter in the mapper and the reducer. */
export const wordsFor = (rare) => Array.from({ length: rare }, (_, i) => `common\nr${i}\n`).join('');

/** A number of rare words and of reducers, and some of the counters that Hadoop then has. */
export const COUNTED = [
  [50, 1, ['mapped common=50', 'mapped r49=1', 'reduced r49=1', 'words=51']],
  [300, 1, ['mapped common=300', 'words=301', 'counters left out=']],
  [300, 2, ['mapped common=300', 'words=301', 'counters left out=']],
];

/** A value for `--node` under which a shell command runs before the first task's script does. */
export function nodeAfter(command) {
  const node = readFileSync(join(import.meta.dirname, 'node-after-command'));
  return join(folderWith({ node, before: command }), 'node');
}

/** The words after `mapred streaming` or `mrpipe streaming` that run the scripts of stocks/top-growth. */
export function topGrowthByHand(input, output) {
  const files = [built('mappers/stocks/ticker-summary'), built('reducers/stocks/top-growth')];
  const scripts = ['-mapper', 'ticker-summary.cjs', '-reducer', 'top-growth.cjs'];
  return ['-files', files.join(), ...scripts, '-input', input, '-output', output];
}

const HEADER = 'date,volume,ticker,high,low,close\n';
const rowsOf = (dates, ticker = 'A') => dates.map((date, i) => `${date},10,${ticker},9,1,${i + 1}\n`).join('');
const days = Array.from({ length: 12 }, (_, i) => `2015-03-${i + 10}`);
const [early, late] = [rowsOf(days), rowsOf(days, 'É')];
const asJson = (ticker) => (date, i) =>
  `${JSON.stringify({ date, volume: 10, ticker, high: 9, low: 1, close: i + 1 })}\n`;

/** Folders of prices that a task cannot read by its own lines alone. */
export const AWKWARD_PRICES = {
  'columns in another order': { 'p.csv': HEADER + early + late },
  'a title, a byte-order mark and CRLF': {
    'p [1].csv': `\ufeffPrices\n${HEADER}${early}${late}`.replaceAll('\n', '\r\n'),
  },
  'dates that only the last row settles': {
    'p.csv': HEADER + rowsOf([...Array.from({ length: 11 }, (_, i) => `${i + 1}/${12 - i}/2015`), '25/12/2015']),
  },
  'Windows-1252': { 'p.csv': Buffer.from(HEADER + early + late, 'latin1') },
  'UTF-16': { 'p.csv': Buffer.from(`\ufeff${HEADER}${early}${late}`, 'utf16le') },
  'a quoted line break': { 'p.csv': HEADER + early + rowsOf(days, '"B\nC"') },
  'JSON Lines': { 'p.jsonl': days.map(asJson('A')).join('') + days.map(asJson('B')).join('') },
  'a JSON array': { 'p.json': `[\n${days.map(asJson('A')).join()}]\n` },
  'parts that share a header': { 'part-00000': HEADER + early + early + early, 'part-00001': late },
  'a field in the name of a folder': { 'ticker=Z/p.csv': (HEADER + early).replace(/,(ticker|A),/g, ',') },
};
