import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pathWithMrpipe } from '../../support/manual.ts';
import { execute, folderWith, mrpipe } from '../../support/run.ts';
import { numbered, runBeside, sales, SALES_MAPPER } from './support.ts';

const JOB = ['-input', 'in', '-output', 'out'];
const debug = (files, flags) => runBeside(files, ['debug', 'streaming', ...flags, ...JOB]);
const setting = (...properties) => properties.flatMap((property) => ['-D', property]);
const BAD = { 612: 'pier,n/a ', 640: 'quay,n/a ' };

test.each([
  ['a later split', { in: sales(900, BAD) }, [...setting('mapreduce.job.maps=4'), ...SALES_MAPPER], 'in:612'],
  ['CRLF', { in: sales(900, BAD).replaceAll('\n', '\r\n') }, SALES_MAPPER, 'in:612'],
  ['gzip', { 'in/a.gz': gzipSync(sales(900, BAD)) }, SALES_MAPPER, 'in/a.gz:612'],
  [
    'a task of several files',
    { 'in/a': sales(50), 'in/b': sales(900, BAD), 'in/c': sales(50) },
    [
      ...setting('stream.map.input.ignoreKey=true'),
      ...SALES_MAPPER,
      '-inputformat',
      'org.apache.hadoop.mapred.lib.CombineTextInputFormat',
    ],
    'in/b:612',
  ],
  [
    'lines that are skipped for their length',
    { in: sales(900, { ...BAD, 3: 'x'.repeat(99), 600: 'x'.repeat(99) }) },
    [...setting('mapreduce.input.linerecordreader.line.maxlength=50'), ...SALES_MAPPER],
    'in:612',
  ],
])('the first bad line is placed, with %s', (_, files, flags, place) => {
  const { status, stdout, read, cwd } = debug(files, flags);
  expect(stdout).toContain(`\n    ${place}: pier,n/a·\n`);
  expect(stdout).toContain('\n    line 1 has the amount n/a\n');
  expect([status, read(), existsSync(join(cwd, 'out'))]).toEqual([1, 'pier,n/a \n', false]);
});

test.each([
  ['a delimiter', 'a\nb;;c\nd;;e\nBAD;;f', setting('textinputformat.record.delimiter=;;'), [], 'in:3: e\\u{a}BAD'],
  [
    'XML',
    '<all>\n<r>\na</r>\n\n<r>\nBAD</r>\n</all>\n',
    [],
    ['-inputreader', 'StreamXmlRecordReader,begin=<r>,end=</r>'],
    'in:5: <r>\\u{a}BAD</r>→',
  ],
])('a record of several lines stays whole, with %s', (_, text, generic, flags, shown) => {
  expect(debug({ in: text }, [...generic, '-mapper', "awk '/BAD/ { exit 1 }'", ...flags]).stdout).toContain(shown);
});

test('binary records are cut where they end, and not at their line feeds', () => {
  const flags = ['-io', 'rawbytes', '-inputformat', 'KeyValueTextInputFormat', '-mapper', 'cat'];
  const files = { in: numbered(40, (number) => `k${number}\t0123456789`, { 17: 'bad\t0123456789' }) };
  const { stdout, read } = debug(files, [...flags, '-reducer', `sh -c '! grep -aq bad'`]);
  // A Text goes to a script with its own length in front, which for ten bytes is a line feed.
  expect(stdout).toContain('key "\\u{3}bad"');
  expect(read()).toBe('\0\0\0\x04\x03bad\0\0\0\x0b\n0123456789');
});

test.each([
  ['names its columns', ['-files', 'by-header.cjs', '-mapper', 'node by-header.cjs']],
  ['is skipped', ['-files', 'sales.awk', '-mapper', `sh -c 'sed 1d | awk -f sales.awk'`]],
])('a header that %s is kept', (_, flags) => {
  const files = { in: sales(40, { 1: 'shop,amount', 23: 'pier,n/a' }) };
  const { stdout, read } = debug(files, [...setting('mapreduce.job.maps=1'), ...flags]);
  expect(stdout).toContain('    in:1: shop,amount\n    in:23: pier,n/a\n');
  expect(read()).toBe('shop,amount\npier,n/a\n');
});

test('a fault that needs two records has all between them', () => {
  const flags = [...setting('mapreduce.job.maps=1'), '-mapper', "awk 'seen[$0]++ { exit 1 }'"];
  const { stdout, read } = debug({ in: numbered(300, String, { 200: '150' }) }, flags);
  expect(stdout).toMatch(/these 51 consecutive records:\n\n +in:150: 150\n[^]*\[31 more records\][^]*in:200: 150\n/);
  expect(read().split('\n')).toHaveLength(52);
});

test.each(['reducer', 'combiner'])('a %s is blamed on the group that fails, and not on half of another', (role) => {
  const rows = numbered(60, (number) => ['5', '0', '0'].map((value) => `k${number}\t${value}`).join('\n'));
  const flags = [...setting('mapreduce.job.maps=1'), '-files', 'balance.awk', '-mapper', 'cat'];
  const { stdout, read } = debug({ in: `${rows}k8x\t4\nk8x\t-4\n` }, [...flags, `-${role}`, 'awk -f balance.awk']);
  expect(stdout).toMatch(new RegExp(`^The ${role} fails on these 2 .*\n\n +key "k8x": k8x→-4\n`));
  expect(read()).toBe('k8x\t-4\nk8x\t4\n');
});

test('a guess at the order of values is dropped once one record fails alone', () => {
  const flags = ['-mapper', 'cat', '-reducer', "awk '/x/ { exit 1 }'"];
  expect(debug({ in: 'a\t1\na\t2\na\t3\nb\tx\n' }, flags).stdout).toMatch(
    /key "b": b→x\n\n.*exit code 1.\n\nThe search/,
  );
});

test.each([
  ['a signal', 'kill -SEGV $$', /fails on this record:[^]*killed by SIGSEGV/],
  ['a hang', 'sleep 60', /hangs on this record:[^]*timed out/],
])('%s is searched too', (_, action, said) => {
  const files = { in: 'a\nb\nc\nd\n', mapper: `#!/bin/sh\nwhile read -r line; do [ $line != c ] || ${action}; done\n` };
  const { stdout, read } = debug(files, [
    ...setting('mapreduce.task.timeout=700'),
    '-files',
    'mapper',
    '-mapper',
    'mapper',
  ]);
  expect([stdout, read()]).toEqual([expect.stringMatching(said), 'c\n']);
});

test.each([
  ['cat', 0, /^The job succeeded/],
  ['false', 1, /^The mapper fails with no input at all/],
  ['missing', 1, /^The mapper fails with no input at all[^]*nor on the PATH/],
  [`sh -c 'cat; ! mkdir $MARK'`, 1, /^The mapper does not fail again/],
])('no record is blamed for %s', (mapper, status, said) => {
  const flags = [...setting('mapreduce.job.maps=1'), '-mapper', mapper, '-cmdenv', `MARK=${folderWith()}/mark`];
  expect(debug({ in: 'a\nb\n' }, flags)).toMatchObject({ status, stdout: expect.stringMatching(said) });
});

test("run.sh has the task's files and variables, takes words before the command, and sees a mend", () => {
  const mapper = '#!/bin/sh\ncat table; echo "$LABEL ${map_input_file##*/} ${SECRET-unset}"; ! grep bad\n';
  const flags = ['-files', 'mapper,rates#table', '-cmdenv', 'LABEL=$(x)', '-mapper', 'mapper'];
  const { cwd } = debug({ in: 'good\nbad\n', mapper, rates: 'old\n' }, flags);
  const again = (...words) => execute(join(cwd, 'mrpipe-debug/run.sh'), words, { cwd: '/', env: { SECRET: 'set' } });
  expect(again()).toMatchObject({ status: 1, stdout: 'old\n$(x) in unset\nbad\n' });
  expect(again('echo').stdout).toMatch(/^\/.*\/work\/mapper\n$/);
  writeFileSync(join(cwd, 'rates'), 'new\n');
  writeFileSync(join(cwd, 'mapper'), mapper.replace('! ', ''));
  expect(again()).toMatchObject({ status: 0, stdout: 'new\n$(x) in unset\nbad\n' });
});

test('only a folder that debug wrote, with nothing added, is replaced', () => {
  const { cwd, read } = debug({ in: 'a,x\n', 'mine/input': 'mine' }, SALES_MAPPER);
  const again = (...words) => mrpipe(['debug', ...words, 'streaming', ...SALES_MAPPER, ...JOB], { cwd });
  writeFileSync(join(cwd, 'in'), 'b,y\n');
  expect([again().status, read()]).toEqual([1, 'b,y\n']);
  writeFileSync(join(cwd, 'mrpipe-debug/notes'), '');
  expect(again()).toMatchObject({ status: 2, stderr: expect.stringContaining('holds notes') });
  expect(again('--output', 'mine')).toMatchObject({ status: 2, stderr: expect.stringContaining('did not write it') });
  expect(readFileSync(join(cwd, 'mine/input'), 'utf8')).toBe('mine');
});

test('the report of a failed task ends with one line to paste, whatever its words hold', () => {
  const mapper = `awk '\n\t/it.s/ { exit 1 } # \\ é\n'`;
  const { stderr, cwd, read } = runBeside({ in: "a\nit's\n" }, ['streaming', ...JOB, '-mapper', mapper]);
  const [pasted] = /mrpipe debug .*(?=\n$)/.exec(stderr);
  expect(execute('bash', ['-c', pasted], { cwd, env: { PATH: pathWithMrpipe() } }).stdout).toContain("in:2: it's");
  expect(read()).toBe("it's\n");
});
