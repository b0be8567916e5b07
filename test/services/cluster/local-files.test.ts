import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { commandsNeeding, runBesidePrices } from '../../support/manual.ts';
import { folderWith, mrpipe, shell } from '../../support/run.ts';
import { contentsOf, ON_HADOOP, PRICE_HEADER, priceRows } from './hadoop.ts';

test('rejects, a late quoted line break and awkward files give the folder that the local engine gives', () => {
  const files = {
    'late, "quoted" [1].csv': `${PRICE_HEADER}${priceRows(60_000)}"NEW\nLINE",1,2,1,1,2,100,2010-01-01\nT1,1,x,1,1,1,1,2010-01-01\n`,
    "_it's $HOME: цены*.gz": `${PRICE_HEADER}${priceRows(900, 'A')}A1,1,1,1,1,1,1,never\n${priceRows(900, 'B')}`,
    '-gzip {a,b}.csv': gzipSync(PRICE_HEADER + priceRows(80, 'C')),
    'utf-16.csv': Buffer.from(`\ufeff${PRICE_HEADER}${priceRows(80, 'É')}`, 'utf16le'),
  };
  const cwd = folderWith(files);
  const inputs = Object.keys(files).map((name) => `prices=${name}`);
  const args = ['run', 'stocks/top-growth', ...inputs, '--top', '50', '--reducers', '2'];
  expect(mrpipe([...args, '--output', 'here'], { cwd }).status).toBe(0);
  expect(mrpipe([...args, '--output', 'there: [1]', ...ON_HADOOP], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Starting again'),
  });
  expect(contentsOf(join(cwd, 'here'))['_rejects.jsonl']).toContain('"line":60004');
  expect(contentsOf(join(cwd, 'there: [1]'))).toEqual(contentsOf(join(cwd, 'here')));
});

test('the commands that explain prints work when pasted into a shell', () => {
  const cwd = folderWith({
    'my prices.csv': Buffer.from(`\ufeff${PRICE_HEADER}${priceRows(9000)}`, 'utf16le'),
    'companies, all.csv': 'ticker,exchange,name,sector,industry\nT1,NYSE,ONE,TECH,\nT2,NYSE,TWO,ENERGY,\n',
  });
  const args = ['stocks/sector-trends', 'my prices.csv', 'companies=companies, all.csv'];
  const commands = mrpipe(['explain', ...args, ...ON_HADOOP, '--output', "it's out"], { cwd }).stdout;
  expect(shell(commands, { cwd })).toMatchObject({ status: 0 });
  const expected = mrpipe(['run', ...args], { cwd }).stdout;
  expect(expected).toContain('ENERGY');
  expect(contentsOf(join(cwd, "it's out"))).toEqual({ _SUCCESS: '', 'part-00000': expected });
});

test("the manual's commands run", () => {
  const run = runBesidePrices(commandsNeeding('hadoop'));
  expect(run).toMatchObject({ status: 0 });
  expect(contentsOf(join(run.cwd, 'growth'))['part-00000']).toBe(run.topGrowth);
});

test('--ship-node brings the Node that the tasks run on', () => {
  const cwd = folderWith({ 'words.txt': 'a b a\n' });
  const job = join(import.meta.dirname, '../../../examples/word-count');
  expect(mrpipe(['run', job, 'words.txt', ...ON_HADOOP, '--ship-node'], { cwd })).toMatchObject({
    status: 0,
    stdout: 'a\t2\nb\t1\n',
  });
});
