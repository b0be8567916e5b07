import { renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { wallClockOf } from '../../lib/input/cells/zones.ts';
import { expandInputs } from '../../lib/job/input-files.ts';
import { checkUnchanged, filesAt } from '../../lib/storage/local-files.ts';
import { built, cli, folderWith, mrpipe, shell } from '../support/run.ts';
import { at } from './support.ts';

async function expanded(folder, ...patterns) {
  const said = [];
  const run = { progress: { say: (message) => said.push(message) } };
  const named = patterns.map((pattern) => ({ dataset: 'text', pattern: join(folder, pattern) }));
  const files = await expandInputs({ name: 'job', inputs: { text: 'lines' } }, named, run);
  return { names: files.map(({ name }) => name.slice(folder.length + 1)), said };
}

test('unfinished output is left out however it is reached, unless one file is named alone', async () => {
  const folder = folderWith({ 'out/a/part-0': '', 'out/_SUCCESS': '', 'out/_temporary/0/part-1': '', '.cache/b': '' });
  expect(await expanded(folder, 'out/**')).toEqual({ names: ['out/a/part-0'], said: [] });
  expect(await expanded(folder, 'out/_SUCCESS', 'out/_temporary', 'out/a')).toEqual({
    names: ['out/a/part-0'],
    said: [expect.stringContaining('1 file under _temporary')],
  });
  expect((await expanded(folder, 'out/_temporary/0/part-1')).names).toHaveLength(1);
  expect((await expanded(folder, '.cache/*')).names).toEqual(['.cache/b']);
});

test.each([
  ['Delta', '_delta_log/0.json'],
  ['Hudi', '.hoodie/hoodie.properties'],
  ['Iceberg', 'metadata/v1.metadata.json'],
])('a %s table is refused, in whole or in part, but not one of its files', async (format, marker) => {
  const folder = folderWith({ [`t/${marker}`]: '', 't/data/y=1/a.parquet': '', 't/data/y=1/b.parquet': '' });
  for (const pattern of ['t', 't/data/y=1', 't/**/*.parquet'])
    await expect(expanded(folder, pattern)).rejects.toThrow(`${format} table`);
  expect((await expanded(folder, 't/data/y=1/a.parquet')).names).toHaveLength(1);
});

test('a pipe in a folder, and a URI with a bad escape, are refused by name', async () => {
  const folder = folderWith({ 'in/a': '' });
  shell('mkfifo in/queue', { cwd: folder });
  await expect(expanded(folder, 'in')).rejects.toThrow('queue is a pipe');
  expect(mrpipe(['run', 'stocks/top-growth', 'file:///a%ff']).stderr).toMatch(/a%ff is not the URI of a local file/);
});

test('an input is seen to be replaced by a file of the same size and time', () => {
  const folder = folderWith({ a: 'old', b: 'new' });
  for (const name of ['a', 'b']) utimesSync(join(folder, name), 1, 1);
  const files = filesAt(join(folder, 'a'));
  renameSync(join(folder, 'b'), join(folder, 'a'));
  expect(() => checkUnchanged(files)).toThrow('changed during the run');
});

test("a zone's clocks change at the very second", () => {
  const [clock, change] = [wallClockOf('America/New_York'), at('2024-03-10T07:00')];
  expect([clock(change - 1), clock(change)]).toEqual([at('2024-03-10T02:00') - 1, at('2024-03-10T03:00')]);
  expect(wallClockOf('+05:30')(0)).toBe(19800);
});

describe('files of one ticker each', () => {
  const cwd = folderWith({ 'in/AB.csv': 'Tag,Close,High,Low,Volume\n2017-01-03,1,1,1,1\n2018-01-03,2,2,2,3\n' });
  const flags = "--set 'ticker={file}' --column date=Tag";
  const run = `'${process.execPath}' '${cli}' run stocks/top-growth in`;
  const RESULT = '1\tAB\t100\t1.0000\t2.0000\t2.0000\n';

  test('are refused with flags that can be pasted', () => {
    expect(shell(run, { cwd }).stderr.trimEnd().endsWith(flags)).toBe(true);
    expect(shell(`${run} ${flags} --engine pipe`, { cwd }).stdout).toBe(RESULT);
  });

  test('are read where no WebAssembly memory can be had', () => {
    expect(shell(`ulimit -v 4000000; ${run} ${flags}`, { cwd }).stdout).toBe(RESULT);
  });

  test('are explained, and read by a script alone', () => {
    expect(shell(`${run.replace(' run ', ' explain ')} ${flags}`, { cwd }).stdout).toMatch(
      /ticker from the text AB.*date from Tag/,
    );
    expect(
      shell(`'${process.execPath}' '${built('mappers/stocks/ticker-summary')}' in ${flags}`, { cwd }).stdout,
    ).toMatch(/^AB\t/);
  });
});
