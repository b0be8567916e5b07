import fc from 'fast-check';
import { hashBytes } from '../../lib/hadoop/partitioners.ts';
import { fuzzing } from '../support/fuzz.ts';
import { COMPARATOR, KEY_FIELDS, stream, SUM } from './support.ts';

test('any bytes are partitioned and sorted by key, with the values reversed', async () => {
  const bytes = fc.string({ unit: fc.constantFrom(...'\0\x01\x02\x08\x0b\x0c=:a\xff'), maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(bytes, bytes), { minLength: 20, maxLength: 60 }), async (pairs) => {
      const format = (some) => some.map((pair) => `${pair.join('\t')}\n`).join('');
      const sorted = pairs.toReversed().sort(([a], [b]) => (a < b ? -1 : +(a > b)));
      const partitionOf = ([key]) => (hashBytes(Buffer.from(key, 'latin1'), 0, key.length) & 0x7fffffff) % 2;
      const { parts } = await stream({
        files: { in: Buffer.from(format(pairs), 'latin1') },
        reducer: 'cat',
        numReduceTasks: 2,
      });
      expect(parts).toEqual([0, 1].map((part) => format(sorted.filter((pair) => partitionOf(pair) === part))));
    }),
    fuzzing(8),
  );
});

test('long keys that end alike stay apart, and repeated values keep their place', async () => {
  const [a, b] = ['a', 'b'].map((start) => `${start}-the-same-long-ending\t`);
  const { parts } = await stream({ files: { in: `${a}1\n${b}1\n${a}1\n${a}long\n${a}long\n${a}1\n` } });
  expect(parts).toEqual([`${a}1\n${a}long\n${a}long\n${a}1\n${a}1\n${b}1\n`]);
});

test('no value is lost when one key outgrows every buffer', async () => {
  const mapper = `awk '{for(i=1;i<=100000;i++)print "k" i%2 "\\t" i}'`;
  const { parts, said } = await stream({
    mapper,
    reducer: `awk '{n[$1]+=$2}END{printf "%.0f %.0f", n["k0"], n["k1"]}'`,
  });
  expect(parts).toEqual(['2500050000 2500000000\t\n']);
  expect(said).toMatch(/Reduce input groups=2\n\t\tReduce input records=100000\n/);
});

test('a secondary sort keeps a group together and orders it by number', async () => {
  const { parts } = await stream({
    files: { in: 'p:3:x\nq:1:y\np:-1.5:z\np:20:w\n' },
    set: [
      COMPARATOR,
      'stream.map.output.field.separator=:',
      'stream.num.map.output.key.fields=2',
      'map.output.key.field.separator=:',
      'mapreduce.partition.keypartitioner.options=-k1,1',
      'mapreduce.partition.keycomparator.options=-k1,1 -k2,2nr',
    ],
    numReduceTasks: 2,
    last: KEY_FIELDS,
  });
  expect(parts).toEqual(['p:20\tw\np:3\tx\np:-1.5\tz\n', 'q:1\ty\n']);
});

test('keys that the comparator finds equal interleave', async () => {
  const set = [COMPARATOR, 'mapreduce.partition.keycomparator.options=-k1.1,1.1'];
  expect((await stream({ files: { in: 'ax\nay\nax\n' }, set })).parts).toEqual(['ax\t\nay\t\nax\t\n']);
});

test('a text reducer reads keyonlytext as having null values', async () => {
  expect((await stream({ set: ['stream.map.output=keyonlytext'], reducer: 'cat' })).parts).toEqual(['x\t(null)\n']);
});

test('the identity mapper sorts by offset, and does not suit a reducer command', async () => {
  const job = { files: { in: 'a\nbcdefgh\nc\n' }, mapper: null };
  expect((await stream(job)).parts).toEqual(['0\ta\n2\tbcdefgh\n10\tc\n']);
  expect((await stream({ ...job, reducer: 'cat' })).said).toContain('type mismatch');
});

test('what a reducer prints or counts on an empty partition is thrown away, with a warning', async () => {
  const reducer = `sh -c 'wc -l | tr -d " "; echo reporter:counter:g,runs,1 >&2'`;
  const { parts, said } = await stream({ reducer, numReduceTasks: 2 });
  expect(parts).toEqual(['', '1\t\n']);
  expect(said).toMatch(/reduce task 0 had no input[^]*runs=1\n/);
});

test('aggregate replaces the combiner, and fails on a key with no function', async () => {
  const job = { combiner: 'false', reducer: 'Aggregate' };
  expect((await stream({ ...job, files: { in: 'LongValueMin:t\t4\nLongValueMin:t\t-1\n' } })).parts).toEqual([
    't\t-1\n',
  ]);
  expect((await stream(job)).said).toContain('failed: aggregate cannot read the key "x"');
});

describe('a combiner', () => {
  test('runs on each spill, and again on the merge of three or more', async () => {
    const mapper = `awk '{for(i=0;i<100000;i++)print "k\\t1"}'`;
    const { parts, said } = await stream({ set: ['io.sort.mb=1'], mapper, combiner: SUM, reducer: 'cat' });
    expect(parts).toEqual(['k\t100000\n']);
    expect(said).toMatch(/Combine input records=100003\n\t\tCombine output records=4\n/);
  });

  test('that changes keys draws a warning, and its output is not sorted again', async () => {
    const { parts, said } = await stream({ files: { in: 'a\t1\nb\t2\n' }, combiner: 'tr a z' });
    expect(parts).toEqual(['z\t1\nb\t2\n']);
    expect(said).toContain('the combiner changes keys: it wrote "z"');
  });

  test("has its output cut like a reducer's", async () => {
    const job = { files: { in: 'a\tb\tc\n' }, combiner: 'cat' };
    expect((await stream({ ...job, set: ['stream.num.map.output.key.fields=2'] })).said).toContain(
      'set stream.num.reduce',
    );
    expect((await stream({ ...job, set: ['stream.reduce.output=keyonlytext'] })).said).toContain('wrong value class');
  });
});
