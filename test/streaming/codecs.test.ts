import { stream } from './support.ts';

const text = Array.from({ length: 20_000 }, (_, i) => `${String(i).padStart(6, '0')}\tv\n`).join('');

test.each([
  ['DefaultCodec', '.deflate'],
  ['GzipCodec', '.gz'],
  ['SnappyCodec', '.snappy'],
  ['Lz4Codec', '.lz4'],
  ['ZStandardCodec', '.zst'],
])('%s output is read back, and refused when it is cut short', async (codec, suffix) => {
  const set = ['mapred.output.compress=true', `mapred.output.compression.codec=org.apache.hadoop.io.compress.${codec}`];
  const { names, parts } = await stream({ files: { in: text }, set });
  expect(names).toEqual(['_SUCCESS', `part-00000${suffix}`]);
  const stored = Buffer.from(parts[0], 'latin1');
  expect((await stream({ files: { [`in/a${suffix}`]: stored } })).parts[0] === text).toBe(true);
  expect((await stream({ files: { [`in/a${suffix}`]: stored.subarray(0, -9) } })).said).toContain('cannot be read');
});

test('LZ4 copies may overlap what they write', async () => {
  // 13 bytes in a piece of 9: "a\n", 8 more from 2 back, and "end".
  const block = Buffer.from('0000000d' + '00000009' + '24610a0200' + '30656e64', 'hex');
  expect((await stream({ files: { 'in/a.lz4': block } })).parts).toEqual([`${'a\t\n'.repeat(5)}end\t\n`]);
});

// Three bzip2 streams, of "a\nb", "b\nc\n" and "d\n".
const BZIP2 = Buffer.from(
  'QlpoOTFBWSZTWYvgv/wAAADBAAAQMAAgACGYGYFhdyRThQkIvgv/wEJaaDkxQVkmU1mO6zKgAAABQQAAEBgAIAAwzAx6gnF3JFOFCQjusyoAQlpoOTFBWSZTWfQDNpcAAADBAAAQBAAgACEAgrF3JFOFCQ9AM2lw',
  'base64',
);

test('bzip2 is split at its blocks, and a line that spans two is read once', async () => {
  const { parts } = await stream({ files: { 'in/a.bz2': BZIP2 }, set: ['fs.local.block.size=20'], reducer: 'NONE' });
  expect(parts.filter(Boolean).sort()).toEqual(['a\t\nbb\t\n', 'c\t\nd\t\n']);
});

test.each([
  ['cut short', BZIP2.subarray(0, -12)],
  ['not bzip2', 'plain text\n'],
])('a bzip2 file that is %s fails its task', async (_, content) => {
  expect((await stream({ files: { 'in/a.bz2': content } })).said).toMatch(/cannot be read[^]*input: in\/a.bz2/);
});
