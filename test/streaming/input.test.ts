import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { fuzzing } from '../support/fuzz.ts';
import { stream } from './support.ts';

const mapOnly = { reducer: 'NONE', set: ['stream.map.output=keyonlytext'] };
const lines = (parts) => parts.join('').split('\n').slice(0, -1).sort();

test('every record reaches exactly one mapper, wherever the splits fall', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'bc', '\n', '\r', '\r\n', '<>'), maxLength: 14 });
  await fc.assert(
    fc.asyncProperty(text, fc.integer({ min: 2, max: 6 }), fc.boolean(), async (content, maps, isDelimited) => {
      const delimiter = isDelimited ? ['textinputformat.record.delimiter=<>'] : [];
      const run = (count) =>
        stream({
          ...mapOnly,
          files: { in: content },
          set: [...mapOnly.set, ...delimiter, `mapred.map.tasks=${count}`],
        });
      expect(lines((await run(maps)).parts)).toEqual(lines((await run(1)).parts));
    }),
    fuzzing(10),
  );
});

test('a line on a boundary goes to the earlier split, and -jt local makes only one', async () => {
  const job = { files: { in: '1\n2\n3\n4\n' }, reducer: 'NONE', set: ['mapreduce.job.maps=2'] };
  expect((await stream(job)).parts).toEqual(['1\t\n2\t\n3\t\n', '4\t\n']);
  expect((await stream({ ...job, first: ['-jt', 'local'] })).parts).toHaveLength(1);
});

test('a BOM goes only at the start of a file, even a compressed one', async () => {
  const files = { 'in/a': '\ufeff', 'in/b.GZ': gzipSync('\ufeffb\n\ufeffc'), 'in/d.deflate': deflateSync('d\r') };
  expect(lines((await stream({ ...mapOnly, files })).parts)).toEqual(['b', 'd', '\xef\xbb\xbfc']);
});

test('lines of the greatest length are skipped, with a warning', async () => {
  const { parts, said } = await stream({
    files: { in: 'ab\nabc\r\nabcd' },
    set: ['mapred.linerecordreader.maxlength=5'],
  });
  expect(parts).toEqual(['ab\t\nabcd\t\n']);
  expect(said).toContain('skips the line at offset 3 of in');
});

test.each([
  ['offsets, when asked for', { set: ['stream.map.input.ignoreKey=false'] }, '0\tk=v\n4\tw\n'],
  ['only offsets, with -io keyonlytext', { io: 'keyonlytext' }, '0\n4\n'],
  [
    'keys and values',
    { inputformat: 'KeyValueTextInputFormat', set: ['key.value.separator.in.input.line=='] },
    'k\tv\nw\t\n',
  ],
  ['offsets, when it is the identity', { mapper: null }, '0\tk=v\n4\tw\n'],
])('a mapper gets %s', async (_, job, part) => {
  expect((await stream({ files: { in: 'k=v\nw\n' }, reducer: 'NONE', ...job })).parts).toEqual([part]);
});

test('NLineInputFormat numbers its splits by their length', async () => {
  const job = {
    files: { in: 'one\ntwo\n' },
    inputformat: 'org.apache.hadoop.mapred.lib.NLineInputFormat',
    reducer: 'NONE',
  };
  expect((await stream(job)).parts).toEqual(['4\ttwo\n', '0\tone\n']);
});

test('lists globs, hidden folders and repeats as Hadoop does', async () => {
  const files = { 'd/x1': '1\n', 'd/_x2': '2\n', '_e/y': '3\n', 'f/g/h': '4\n', 'f/i': '5\n', 'a b,c': '6\n' };
  const { parts } = await stream({
    files,
    set: ['mapreduce.input.fileinputformat.input.dir.nonrecursive.ignore.subdirs=true'],
    input: '{d/*,_e/y},f',
    last: ['-input', 'd', 'a b?c'],
  });
  expect(parts).toEqual(['1\t\n1\t\n3\t\n5\t\n6\t\n']);
});

test.each([
  ['d/_x', 'Hadoop hides names'],
  ['d/*.csv', 'matches no file'],
  ['d/dta', 'Did you mean d/data?'],
  ['d/[a', 'is not valid'],
  ['d', 'Not a file: d/sub'],
  ['hdfs://namenode/d', 'is on a cluster'],
])('refuses the input %s with exit code 5', async (input, message) => {
  const files = { 'd/_x': '', 'd/data': '', 'd/sub/y': '' };
  expect(await stream({ files, input })).toMatchObject({ status: 5, said: expect.stringContaining(message) });
});
