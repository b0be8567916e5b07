import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, mrpipe } from '../support/run.ts';
import { COMPARATOR, stream } from './support.ts';

test('the command writes its folder, and prints the counters as Hadoop does', () => {
  const cwd = folderWith({ "-it's $HOME/данные.txt": 'b\na\n' });
  const args = ['streaming', 'streamjob', '--input', "-it's $HOME", '-output', '"new/o, ut"', '-mapper', 'cat'];
  const { status, stdout, stderr } = mrpipe(args, { cwd });
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toContain('\tMap-Reduce Framework\n\t\tMap input records=2\n');
  expect(readFileSync(join(cwd, 'new/o, ut/part-00000'), 'utf8')).toBe('a\t\nb\t\n');
  expect(readdirSync(join(cwd, 'new'))).toEqual(['o, ut']);
  expect(mrpipe(args, { cwd })).toMatchObject({ status: 5, stderr: expect.stringContaining('already exists') });
});

test.each([
  [{ output: null }, 1, '-output is needed'],
  [{ last: ['-reducr', 'cat'] }, 1, 'Did you mean -reducer?'],
  [{ last: ['-reducer=cat'] }, 1, 'Write a space'],
  [{ last: ['-files', 'in'] }, 1, 'must come before'],
  [{ last: ['stray'] }, 1, '"stray" belongs to no option'],
  [{ last: ['-reducer', '-verbose'] }, 1, '-reducer needs a value'],
  [{ numReduceTasks: 'two' }, 1, 'takes a count'],
  [{ first: ['-files', 'a b'] }, 1, 'must be written %20'],
  [{ first: ['-files', 'gone'] }, 1, 'does not exist'],
  [{ cacheFile: 'gone#link' }, 2, 'does not exist'],
  [{ output: 'in', input: 'gone' }, 5, 'already exists'],
  [{ last: ['-input', 'in', '-D', 'a=b'] }, 5, '-D is taken for a path'],
  [{ set: [COMPARATOR, 'mapreduce.partition.keycomparator.options=-k1g'] }, 1, 'no key spec'],
  [
    { partitioner: 'org.apache.hadoop.mapreduce.lib.partition.KeyFieldBasedPartitioner' },
    1,
    'Write org.apache.hadoop.mapred.lib',
  ],
  [{ mapper: 'com.example.Tokenizer' }, 1, '-mapper com.example.Tokenizer needs Java'],
  [{ set: ['mapred.output.value.groupfn.class=a.B'] }, 1, 'a.B needs Java'],
  [{ inputreader: 'com.example.Reader,begin=<a>' }, 1, '-inputreader com.example.Reader needs Java'],
  [{ files: { in: '', 'mine.jar': '' }, first: ['-libjars', 'mine.jar'] }, 1, 'mine.jar needs Java'],
  [{ first: ['-libjars', 'gone.jar'] }, 1, 'does not exist'],
])('refuses %j', async (job, status, message) => {
  expect(await stream(job)).toMatchObject({ status, said: expect.stringContaining(message) });
});

test.each([
  [{ files: { in: '', 'm.sh': 'cat' }, mapper: 'sh m.sh' }, 'm.sh, which is not shipped'],
  [
    { files: { in: '', 'm.sh': '#!/bin/sh\r\ncat' }, first: ['-files', 'm.sh'], mapper: './m.sh' },
    'of ./m.sh ends in CRLF',
  ],
  [{ cmdenv: 'CITY=New York' }, 'cut at its first space, to CITY=New.'],
  [{ mapper: 'cat > log' }, 'so ">" is passed on as text'],
  [{ last: ['-mapper', 'false'] }, 'only the first counts'],
  [{ set: ['mapreduce.partition.keycomparator.options=-n'] }, 'does nothing without'],
  [{ set: ['num.key.fields.for.partition=1'] }, 'does nothing without -partitioner'],
  [{ set: ['mapred.output.compression.codec=org.apache.hadoop.io.compress.GzipCodec'] }, 'compress=true'],
  [{ set: [COMPARATOR, 'mapreduce.partition.keycomparator.options=-rn'] }, 'ignores -rn'],
  [{ set: [COMPARATOR, 'mapreduce.partition.keycomparator.options=-n'] }, 'erratic for "x"'],
  [{ set: ['stream.map.output.field.separator=\\t'] }, 'is 2 characters'],
  [{ mapper: `sh -c 'cat; echo reporter:counter:a,b,0.5 >&2'` }, 'Hadoop drops the line'],
])('warns of %j', async (job, message) => expect((await stream(job)).said).toContain(message));

test('an ordinary job draws no warning', async () => {
  const job = { files: { in: 'a b\n', 'stats.R': '#!/bin/sh\ncat' }, first: ['-files', 'stats.R'], mapper: 'stats.R' };
  const { said } = await stream({ ...job, combiner: 'cat', reducer: `awk '$1 > "" {print}'`, cmdenv: 'A=b' });
  expect(said).toMatch(/^Counters: /);
});
