import { gzipSync } from 'node:zlib';
import { sandboxWith } from '../sandbox/support.ts';
import { cli, folderWith, mrpipe } from '../support/run.ts';
import { fixture, sequenceFileOf } from '../support/sequence-files.ts';
import { stream } from './support.ts';

const IO = 'org.apache.hadoop.io';
const COMPRESS = 'mapreduce.output.fileoutputformat.compress';
const OUTPUT = { outputformat: 'org.apache.hadoop.mapred.SequenceFileOutputFormat' };
const reading = (file, inputformat = 'SequenceFileInputFormat') => ({
  files: { in: file },
  inputformat,
  reducer: 'NONE',
});
const settingsIn = (said) => [...said.matchAll(/-D (\S+)/g)].map(([, setting]) => setting);
const NULL_AND_BYTES = sequenceFileOf(['none', 'bytes'], [['', Buffer.of(0x68, 0xff)]]);

test.each([
  ['SequenceFileInputFormat', [], '(null)\th\xff\n'],
  ['AutoInputFormat', [], '(null)\th\xff\n'],
  ['SequenceFileAsTextInputFormat', [], '(null)\t68 ff\n'],
  ['SequenceFileInputFormat', ['stream.map.input.ignoreKey=true'], 'h\xff\t\n'],
])("%s with %j gives a mapper Hadoop's bytes", async (format, set, part) => {
  expect((await stream({ ...reading(NULL_AND_BYTES, format), set })).parts).toEqual([part]);
});

test.each([
  ['rawbytes', '00 00 00 03 8e 01 2c 00 00 00 04 3f c0 00 00'],
  ['typedbytes', '03 00 00 01 2c 05 3f c0 00 00'],
])('numbers reach a mapper as %s', async (form, hex) => {
  const job = reading(sequenceFileOf(['vint', 'float'], [['300', '1.5']]));
  const { parts } = await stream({ ...job, set: [`stream.map.input=${form}`], mapper: 'od -An -v -tx1' });
  expect(parts[0].trim().split(/\s+/).join(' ')).toBe(hex);
});

test('with no mapper, the advice declares the classes, and keys are then ordered and shared out as in Java', async () => {
  const keys = ['1.0E10', '-0.0', '2.5', '-3.0', 'NaN', '0.0', '0.1'];
  const file = sequenceFileOf(
    ['double', 'none'],
    keys.map((key) => [key, '']),
  );
  const job = { ...reading(file), mapper: null, reducer: null, numReduceTasks: 4 };
  const { parts } = await stream({ ...job, set: settingsIn((await stream(job)).said) });
  expect(parts).toEqual(['-3.0\n-0.0\n0.0\n2.5\n1.0E10\nNaN\n', '', '0.1\n', '']);
});

test("AutoInputFormat puts a line's offset before it, and fails on a gzip file that it cuts until told not to", async () => {
  const job = { ...reading(), files: { 'in/a.gz': gzipSync('ab\ncd\n') }, inputformat: 'AutoInputFormat' };
  const { status, said } = await stream({ ...job, set: ['mapreduce.job.maps=2'] });
  expect(status).toBe(1);
  expect((await stream({ ...job, set: ['mapreduce.job.maps=2', ...settingsIn(said)] })).parts).toEqual([
    '0\tab\n3\tcd\n',
  ]);
});

test("a folder among the inputs stands for a MapFile's data", async () => {
  const files = { 'in/part/data': NULL_AND_BYTES, 'in/part/index': NULL_AND_BYTES };
  expect((await stream({ ...reading(), files })).parts).toHaveLength(1);
});

test('a sequence file that is read as text draws a warning', async () => {
  expect((await stream({ files: { in: NULL_AND_BYTES } })).said).toContain(
    '-inputformat SequenceFileAsTextInputFormat',
  );
});

test.each([
  [[], '\0\0'],
  [[`${COMPRESS}=true`], `\x01\0*${IO}.compress.DefaultCodec`],
  [[`${COMPRESS}=true`, `${COMPRESS}.type=NONE`], '\0\0'],
  [[`${COMPRESS}=true`, 'mapred.output.compression.type=BLOCK'], `\x01\x01*${IO}.compress.DefaultCodec`],
  [[`${COMPRESS}=true`, `${COMPRESS}.codec=${IO}.compress.BZip2Codec`], `\x01\0(${IO}.compress.BZip2Codec`],
])('output with %j says so in its header, and is read back', async (set, flags) => {
  const written = await stream({ files: { in: 'b\t2\na\n' }, reducer: 'cat', set, ...OUTPUT });
  const header = `SEQ\x06\x19${IO}.Text\x19${IO}.Text${flags}\0\0\0\0`;
  expect([written.names, written.parts[0].slice(0, header.length)]).toEqual([['_SUCCESS', 'part-00000'], header]);
  expect((await stream(reading(Buffer.from(written.parts[0], 'latin1')))).parts).toEqual(['a\t\nb\t2\n']);
});

test('output has sync marks, at which a later job cuts it into splits of 100 KiB or more', async () => {
  const text = Array.from({ length: 3000 }, (_, index) => `${index}\t${'x'.repeat(100)}\n`).join('');
  const written = await stream({ files: { in: text }, reducer: 'NONE', ...OUTPUT });
  const { parts } = await stream({
    ...reading(Buffer.from(written.parts[0], 'latin1')),
    set: ['mapreduce.job.maps=50'],
  });
  expect([parts.length, parts.includes(''), parts.join('')]).toEqual([4, false, text]);
});

test('with no reducer command the keys must be declared, as on Hadoop, and the advice does that', async () => {
  const { status, said } = await stream(OUTPUT);
  expect([status, (await stream({ ...OUTPUT, set: settingsIn(said) })).status]).toEqual([1, 0]);
});

test('-text prints a sequence file, and fails on one that is cut short', async () => {
  const bytes = fixture('float-double-record-snappy.seq');
  const { fs } = sandboxWith({ 'root/whole': bytes, 'root/short': bytes.subarray(0, -1) });
  expect(await fs('-text /whole')).toMatchObject({
    status: 0,
    stdout: String(fixture('float-double-record-snappy.txt')),
  });
  expect(await fs('-text /short')).toMatchObject({ status: 1, stderr: expect.stringMatching(/short.*ends within/) });
});

describe('as an input of lines', () => {
  const file = fixture('text-bytes-plain.seq');
  const run = (args, input) => mrpipe(['run', './job.ts', ...args], { cwd, input });
  const cwd = folderWith({
    'job.ts': fixture('count-lines.ts'),
    in: file,
    text: fixture('text-bytes-plain.txt'),
    short: file.subarray(0, -2),
  });

  test.each([[['in', '--split-size', '100']], [['in', '--engine', 'pipe']], [['-']]])(
    '%j gives the lines of -text',
    (args) => {
      const { stdout } = run(['text']);
      expect(stdout).toContain('two');
      expect(run(args, file)).toMatchObject({ status: 0, stdout });
    },
  );

  test("Hadoop's engine converts it", () => {
    const command = [process.execPath, cli, 'run', './job.ts', 'in', '--engine', 'hadoop'];
    expect(mrpipe(['sandbox', '--', ...command], { cwd })).toMatchObject({ status: 0, stdout: run(['text']).stdout });
  }, 120_000);

  test('one that is cut short gives no result', () => {
    expect(run(['short'])).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('ends within') });
  });
});
