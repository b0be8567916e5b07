import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { Failure } from '../../lib/base/errors.ts';
import { CODECS, compressionOf, decompressed } from '../../lib/codecs/codecs.ts';
import { chunked } from '../input/support.ts';
import { fuzzing } from '../support/fuzz.ts';

// The fixtures are this text, as zstd, xz, `lz4 -B4 -BD -BX --content-size` and `lz4 -l` write it.
const TEXT = Array.from({ length: 9000 }, (_, i) => `row ${i % 70} of many\n`).join('');
const CHECKED = ['rows.zst', 'rows.xz', 'rows.lz4'];
const fixture = (name) => readFileSync(join(import.meta.dirname, 'fixtures', name));

async function bytesOf(chunks) {
  const parts = [];
  for await (const chunk of chunks) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
}

const textOf = async (bytes, { name = 'data', size = 100, codec = compressionOf(bytes, name) } = {}) =>
  (await bytesOf(decompressed(chunked(bytes, size), codec, name))).toString();

test.each([...CHECKED, 'rows-legacy.lz4'])('%s is read by its content, and so are two joined by cat', async (name) => {
  expect(await textOf(fixture(name), { size: 7 })).toBe(TEXT);
  expect(await textOf(Buffer.concat([fixture(name), fixture(name)]), { size: 4096 })).toBe(TEXT + TEXT);
});

test.each(CHECKED)('%s fails with stray bytes at its end', async (name) => {
  await expect(textOf(Buffer.concat([fixture(name), Buffer.from('more text')]))).rejects.toThrow(/^data is cut short/);
});

test('a file that is cut, or has a spoilt byte, is refused or still gives its content', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...CHECKED),
      fc.nat(),
      fc.integer({ min: 0, max: 255 }),
      async (name, place, flip) => {
        const bytes = fixture(name);
        const [codec, at] = [compressionOf(bytes), 1 + (place % (bytes.length - 1))];
        bytes[at] ^= flip;
        const outcome = await textOf(flip === 0 ? bytes.subarray(0, at) : bytes, { codec }).catch((error) => error);
        if (flip === 0 || typeof outcome !== 'string') expect(outcome).toBeInstanceOf(Failure);
        else expect(outcome === TEXT).toBe(true);
      },
    ),
    fuzzing(100),
  );
});

test.each(['lz4', 'snappy'])("Hadoop's %s goes by its suffix, which text may also have", async (codec) => {
  const stored = await bytesOf((await CODECS[codec].load()).encode(chunked(Buffer.from(TEXT), 5000)));
  expect(await textOf(stored, { name: `part-00000.${codec}` })).toBe(TEXT);
  expect(compressionOf(Buffer.from(TEXT), `part-00000.${codec}`)).toBe('none');
});

test('a second deflate stream is not dropped in silence', async () => {
  expect(await textOf(deflateSync(TEXT))).toBe(TEXT);
  await expect(textOf(Buffer.concat([deflateSync('a'), deflateSync('b')]))).rejects.toThrow('stray bytes');
});

test("Snappy's own framing is read, and its checksum verified", async () => {
  // CRC-32C gives e3069283 for these digits, and the framing rotates that and adds a constant.
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE((((0xe3069283 >>> 15) | (0xe3069283 << 17)) + 0xa282ead8) >>> 0);
  const framed = (digits) =>
    Buffer.concat([Buffer.from('\xff\x06\0\0sNaPpY\0\x0f\0\0', 'latin1'), checksum, Buffer.from(`\x09\x20${digits}`)]);
  expect(await textOf(framed('123456789'))).toBe('123456789');
  await expect(textOf(framed('123456780'))).rejects.toThrow('fails its checksum');
});
