import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { TaskFailed } from '../../../lib/engines/task-failure.ts';
import { withDebugAdvice } from '../../../scripts/debug-advice.ts';
import { execute, folderWith } from '../../support/run.ts';
import { numbered, PROGRAMS, runBeside } from './support.ts';

const table = (others) => numbered(12, (number) => `EUR,${number}`, { 1: 'currency,amount', ...others });
const debug = (files, ...args) => runBeside(files, ['debug', 'run', './rates.ts', ...args]);

test("a chain's mapper is placed among its files, and run.sh compiles a mend", () => {
  const { status, stdout, read, cwd } = debug({ 'in/a.csv': table(), 'in/b.csv': table({ 9: 'ISK,5' }) }, 'in');
  expect(stdout).toMatch(/\n {4}in\/b.csv:9: ISK,5\n[^]*TypeError/);
  expect([status, read()]).toEqual([1, 'ISK,5\n']);
  const again = () =>
    execute(join(cwd, 'mrpipe-debug/run.sh'), [], { cwd: '/', env: { XDG_CACHE_HOME: folderWith() } });
  expect(again()).toMatchObject({ status: 1, stderr: expect.stringContaining('TypeError') });
  writeFileSync(join(cwd, 'rates.ts'), PROGRAMS['rates.ts'].replace('NOK', 'ISK'));
  expect(again()).toMatchObject({ status: 0, stdout: expect.stringContaining('ISK') });
});

test('a file that is compressed, and has a record of two lines, keeps its line numbers', () => {
  const text = 'note,currency,amount\n"two\nlines",EUR,1\nx,ISK,5\ny,EUR,2\n';
  expect(debug({ 'in.csv.gz': gzipSync(text) }, 'in.csv.gz').stdout).toContain('in.csv.gz:4: x,ISK,5\n');
});

test("a chain's reducer is placed by its key, on the local engine whichever was named", () => {
  const { stdout } = debug({ in: table({ 4: 'NOK,-5' }) }, 'in', '--engine', 'hadoop', '--output', 'hdfs:///out');
  expect(stdout).toMatch(/^The reducer fails on this record:\n\n +key "[^"]*NOK[^"]*"[^]*a debt/);
});

test('the report of a failed run ends with the debug command', () => {
  const { stderr } = runBeside({ 'my sales': table({ 9: 'ISK,5' }) }, ['run', './rates.ts', 'my sales']);
  expect(stderr).toMatch(/\nTo find the records at fault: mrpipe debug run \.\/rates\.ts 'my sales'\n$/);
});

test('an input on a cluster is to be fetched first', () => {
  const failed = new TaskFailed({ step: 'one', task: 'map task 0', stderr: '' });
  const request = { engine: 'spark', inputs: [{ pattern: 'hdfs:///data/a.csv' }] };
  expect(withDebugAdvice(failed, ['run', './job', 'sales=hdfs:///data/a.csv'], request).message).toMatch(
    /fetch .*\(hadoop fs -get hdfs:\/\/\/data\/a.csv \.\).*: mrpipe debug run \.\/job sales=a.csv$/,
  );
});

test('a sequence file is searched as the lines that it stands for', () => {
  const format = 'org.apache.hadoop.mapred.SequenceFileOutputFormat';
  const write = ['streaming', '-input', 'in', '-output', 'out', '-mapper', 'cat', '-reducer', 'cat'];
  const { cwd } = runBeside({ in: 'a\t1\nb\tbad\nc\t3\n' }, [...write, '-outputformat', format]);
  const args = ['debug', 'run', './bad-word.ts', `${cwd}/out`];
  expect(runBeside({}, args).stdout).toContain('/out/part-00000:2: b→bad\n');
});

test("run.sh keeps an earlier step's output that the task had as a side file", () => {
  const { stdout, cwd } = runBeside({ in: 'a\nb\nb\nc\n' }, ['debug', 'run', './words.ts', 'in']);
  expect(stdout).toMatch(/:[23]: .*b[^]*b comes twice/);
  const { stderr } = execute(join(cwd, 'mrpipe-debug/run.sh'), [], { env: { XDG_CACHE_HOME: folderWith() } });
  expect(stderr).toContain('b comes twice');
});
