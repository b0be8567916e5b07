import { readdirSync, readFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { JOBS } from '../../../lib/analyses/catalog.ts';
import { quoteCommand } from '../../../lib/base/shell.ts';
import { cli, folderWith, mrpipe, root, shell } from '../../support/run.ts';

const NO_HADOOP = { HADOOP_HOME: '', HADOOP_COMMON_HOME: '', PATH: folderWith() };
const HEADER = 'ticker,open,close,adj_close,low,high,volume,date\n';
const rowsOf = (ticker, last) => `${ticker},1,10,1,1,10,5,2010-01-04\n${ticker},1,${last},1,1,${last},5,2011-01-04\n`;

// `hadoop jar JAR FLAGS` becomes `mrpipe streaming FLAGS`.
const bin = folderWith({
  hadoop: `#!/bin/sh\n[ "$1" = jar ] && shift 2 && exec ${quoteCommand([process.execPath, cli])} streaming "$@"\n`,
});

function explain(args, cwd) {
  const { status, stdout, stderr } = mrpipe(['explain', ...args, '--engine', 'hadoop'], { cwd, env: NO_HADOOP });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

function linesAfterPasting(args, cwd) {
  const output = join(folderWith(), "it's $out");
  const pasted = shell(explain([...args, '--output', output], cwd), { env: { PATH: `${bin}:${process.env.PATH}` } });
  expect(pasted).toMatchObject({ status: 0 });
  const parts = readdirSync(output).filter((name) => name.startsWith('part-'));
  return sortedLines(parts.map((name) => readFileSync(join(output, name), 'utf8')).join(''));
}

const sortedLines = (text) => text.split('\n').sort();

function goldenCaseOf(job) {
  const family = join(root, 'test/golden', job.split('/')[0]);
  for (const cwd of readdirSync(family).map((name) => join(family, name))) {
    const command = new RegExp(`^run (${job} [^'"\\n]*)$`, 'm').exec(readFileSync(join(cwd, 'cmd'), 'utf8'));
    if (command && existsSync(join(cwd, 'expected.tsv'))) return { cwd, args: command[1].split(' ') };
  }
  throw new Error(`${job} has no golden case.`);
}

test.each(JOBS.map(({ name }) => name))('the commands of %s give its result through mrpipe streaming', (job) => {
  const { cwd, args } = goldenCaseOf(job);
  const reducers = args.includes('--reducers') ? [] : ['--reducers', '2'];
  const expected = readFileSync(join(cwd, 'expected.tsv'), 'utf8');
  expect(linesAfterPasting([...args, ...reducers], cwd)).toEqual(sortedLines(expected));
});

test('awkward names, misleading suffixes and files that need converting work too', () => {
  const files = {
    "_it's $x, [a]: é*.gz": HEADER + rowsOf('A', 20),
    'packed.csv': gzipSync(HEADER + rowsOf('B', 30)),
    'utf-16.csv': Buffer.from(`\ufeff${HEADER}${rowsOf('É', 40)}`, 'utf16le'),
    'with a longer name.csv': Buffer.from(`\ufeff${(HEADER + rowsOf('D', 50)).replaceAll(',', ';')}`, 'utf16le'),
  };
  const cwd = folderWith(files);
  const args = ['stocks/top-growth', ...Object.keys(files)];
  const expected = sortedLines(mrpipe(['run', ...args], { cwd }).stdout);
  expect(expected).toHaveLength(5);
  expect(linesAfterPasting(args, cwd)).toEqual(expected);
});

test('for a cluster the commands upload, submit, fetch and clean up', () => {
  const cwd = folderWith({ 'my prices.csv': HEADER + rowsOf('A', 20) });
  const options = ['--staging', 'hdfs://nn/tmp', '-D', 'mapred.job.queue.name=night shift', '--node', '/my node/node'];
  const commands = explain(
    ['stocks/top-growth', 'my prices.csv', '--output', 'out', '--reducers', '2', ...options],
    cwd,
  );
  const staged = /hdfs:\/\/nn\/tmp\/mrpipe-\w+/.exec(commands)[0];
  expect(commands.match(/(?<=^hadoop )(jar|fs .*?-(mkdir|put|get))/gm)).toEqual([
    'fs -mkdir',
    'fs -D fs.permissions.umask-mode=077 -put',
    'jar',
    'jar',
    'fs -get',
  ]);
  expect(commands).toContain(`hadoop fs -rm -r -f -skipTrash ${staged} >&2' EXIT`);
  expect(commands).toContain(`ln -s '${cwd}/my prices.csv' `);
  expect(commands).toContain(`-input ${staged}/1-input \\\n`);
  expect(commands).toContain(`-D 'mapreduce.job.queuename=night shift' \\\n`);
  expect(commands).toContain(`-mapper ''\\''/my node/node'\\'' `);
  expect(commands).not.toContain('MRPIPE_TASK_NOTES');
});

test('run says how to get a Hadoop when there is none', () => {
  const cwd = folderWith({ 'prices.csv': HEADER + rowsOf('A', 20) });
  const run = (env) => mrpipe(['run', 'stocks/top-growth', 'prices.csv', '--engine', 'hadoop'], { cwd, env });
  expect(run(NO_HADOOP)).toMatchObject({ status: 1, stderr: expect.stringMatching(/HADOOP_HOME.*mrpipe cluster up/) });
  expect(run({ HADOOP_HOME: cwd }).stderr).toContain('which has no bin/hadoop');
});
