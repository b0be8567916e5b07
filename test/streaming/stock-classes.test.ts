import { COMPARATOR, stream } from './support.ts';

const LIB = 'org.apache.hadoop.mapred.lib.';
const SELECTION = `${LIB}FieldSelectionMapReduce`;
const XML = 'StreamXmlRecordReader,begin=<r>,end=</r>';
const spec = (phase, text) => `mapreduce.fieldsel.${phase}.output.key.value.fields.spec=${text}`;
const TEXT_KEYS = 'mapreduce.map.output.key.class=org.apache.hadoop.io.Text';
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test.each([
  [
    'XML records are read from mark to mark, by the split in which they begin',
    { files: { in: 'x<r>a</r> <<r>missed</r><r>b\nc</r>' }, inputreader: XML, set: ['fs.local.block.size=20'] },
    ['<r>a</r>\t\n', '<r>b\t\nc</r>\t\n'],
  ],
  [
    'slowmatch takes patterns, and passes over CDATA',
    {
      files: { in: '<r id=1><![CDATA[</r>]]></r><r>b</r>' },
      inputreader: 'StreamXmlRecordReader,begin=<r[ >],end=</r>,slowmatch=true',
    },
    ['<r id=1><![CDATA[</r>]]></r>\t\n<r>b</r>\t\n'],
  ],
  [
    'combined files share a mapper up to a size',
    {
      files: { 'in/a': 'a\nb\n', 'in/b': 'c', 'in/c': 'd\n' },
      inputformat: `${LIB}CombineTextInputFormat`,
      set: ['mapred.max.split.size=5'],
    },
    ['0\ta\n2\tb\n0\tc\n', '0\td\n'],
  ],
  [
    'only TextInputFormat has a record delimiter',
    { files: { in: 'a;b\n' }, inputformat: `${LIB}NLineInputFormat`, set: ['textinputformat.record.delimiter=;'] },
    ['0\ta;b\n'],
  ],
  ['NullOutputFormat writes no part', { outputformat: `${LIB}NullOutputFormat`, last: ['-lazyOutput'] }, []],
  ['raw bytes are printed in hexadecimal', { io: 'rawbytes' }, ['00 00 00 00 00 00 00 00\t01 78\n']],
  ['typed bytes are printed as Java prints them', { io: 'typedbytes' }, ['0\tx\n']],
])('%s', async (_, job, parts) => {
  expect(await stream({ numReduceTasks: 0, ...job })).toMatchObject({ status: 0, parts });
});

test.each([
  [
    'fields are selected by the mapper and by the reducer',
    {
      files: { in: 'x\t1\tb\ny\t2\ta\n' },
      set: [spec('map', '2:0-1'), spec('reduce', '2,0:5,1-'), TEXT_KEYS],
      mapper: SELECTION,
      reducer: SELECTION,
    },
    '2\ta\t\ty\t2\n1\tb\t\tx\t1\n',
  ],
  [
    'a selection with no key prints only values',
    { files: { in: 'k\tv\n' }, set: [spec('reduce', ':1')], reducer: SELECTION },
    'v\n',
  ],
  [
    'an empty reducer and combiner pass records on',
    { files: { in: 'b\na\n' }, reducer: '', combiner: '' },
    'a\t\nb\t\n',
  ],
  [
    'records with line ends cross the shuffle whole',
    { files: { in: 'a\nb;c\r;' }, set: ['textinputformat.record.delimiter=;'], mapper: null },
    '0\ta\nb\n4\tc\r\n',
  ],
])('%s', async (_, job, part) => expect(await stream(job)).toMatchObject({ status: 0, parts: [part] }));

const printing = (bytes, form, more = {}) =>
  stream({
    files: { in: '', printed: bytes },
    first: ['-files', 'printed'],
    set: [`stream.map.output=${form}`],
    mapper: 'cat printed',
    ...more,
  });

test('raw keys are sorted by their bytes, and may hold line ends', async () => {
  const { parts } = await printing(hex('00000001 ff 00000000  00000002 0a0d 00000001 09'), 'rawbytes');
  expect(parts).toEqual(['0a 0d\t09\nff\t\n']);
});

test('typed values of every kind are printed', async () => {
  const pairs = ['01fe 0201', '05 3dcccccd 06 416312d000000000', '08 00000002 0300000007 09ff  00 00000002 0aff'];
  const map = '0a 00000002 030000000a 0700000001 62 0300000009 0700000001 61  04 1000000000000000';
  const { parts } = await printing(hex([...pairs, map].join('')), 'typedbytes', { reducer: 'NONE' });
  expect(parts).toEqual(['-2\ttrue\n0.1\t1.0E7\n[7, []]\t0aff\n{9=a, 10=b}\t1152921504606846976\n']);
});

test.each([
  ['rawbytes', '00000001 61 000000', 'ends in the middle of a pair'],
  ['typedbytes', '20', '32 is no type code'],
])('broken %s fail the task', async (form, bytes, message) => {
  expect(await printing(hex(bytes), form)).toMatchObject({ status: 1, said: expect.stringContaining(message) });
});

test.each([
  [{ mapper: SELECTION }, 1, `Add -D ${TEXT_KEYS} before -input.`],
  [{ inputreader: 'StreamXmlRecordReader,begin=<r>' }, 1, 'needs its end mark'],
  [{ files: { in: '<r>a' }, inputreader: XML }, 0, 'no </r> is found for the record at offset 0 of in'],
  [{ io: 'rawbytes', set: [COMPARATOR] }, 1, 'orders text'],
])('%j is explained', async (job, status, message) => {
  expect(await stream(job)).toMatchObject({ status, said: expect.stringContaining(message) });
});

test("aggregate's combiner keeps apart keys that are not UTF-8", async () => {
  const input = Buffer.from('LongValueSum:\xfe\t1\nLongValueSum:\xff\t2\n', 'latin1');
  expect((await stream({ files: { in: input }, reducer: 'aggregate' })).parts).toEqual([
    '\xef\xbf\xbd\t1\n\xef\xbf\xbd\t2\n',
  ]);
});
