import fc from 'fast-check';
import { deflateSync } from 'node:zlib';
import { Failure } from '../../lib/base/errors.ts';
import { CODEC_CLASSES, codecNamed, DEFAULT_CODEC } from '../../lib/codecs/hadoop.ts';
import { formatHeader, markOf } from '../../lib/codecs/sequence/header.ts';
import { packerOf, unpackerOf } from '../../lib/codecs/sequence/packing.ts';
import { headerOf, readSequence, sequenceAsText } from '../../lib/codecs/sequence/reader.ts';
import { compressedBlocks, compressedRecords } from '../../lib/codecs/sequence/writer.ts';
import { withNarrowWindow } from '../../lib/codecs/zstd.ts';
import { variableInt } from '../../lib/hadoop/stored-writables.ts';
import { fuzzing } from '../support/fuzz.ts';
import { fixture, HADOOP_FILES, sequenceFileOf, SYNC } from '../support/sequence-files.ts';

/** Its chunks share one buffer, as a file's do. `read` counts the bytes that were asked for. */
function fileOf(bytes, chunkSize = 2 ** 16) {
  const file = {
    name: 'f.seq',
    read: 0,
    async *open(offset) {
      const buffer = Buffer.alloc(chunkSize);
      for (let at = offset; at < bytes.length; at += chunkSize) {
        file.read += chunkSize;
        yield buffer.subarray(0, bytes.copy(buffer, 0, at, Math.min(bytes.length, at + chunkSize)));
      }
    },
  };
  return file;
}

async function gathered(chunks) {
  const copies = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies);
}

const textOf = async (file, range) => (await gathered(sequenceAsText(file, range))).toString();

async function rewritten(bytes, codecClass, compression) {
  const header = { ...(await headerOf(fileOf(bytes))), codecClass, compression };
  const [batches, pack] = [readSequence(fileOf(bytes)), await packerOf(codecNamed(codecClass))];
  return gathered(
    compression === 'BLOCK' ? compressedBlocks(header, batches, pack, 40) : compressedRecords(header, batches, pack),
  );
}

test.each(HADOOP_FILES)('%s reads as Hadoop printed it, whole and in splits of any size', async (name) => {
  const [bytes, expected] = [fixture(`${name}.seq`), fixture(`${name}.txt`).toString()];
  for (const length of [bytes.length, 1, 20, 21, 90]) {
    let text = '';
    for (let start = 0; start < bytes.length; start += length)
      text += await textOf(fileOf(bytes, 50), { start, length });
    expect(text).toBe(expected);
  }
});

test('a split has what follows the sync marks that start in it', async () => {
  const bytes = fixture('long-vint-plain.seq');
  const mark = bytes.indexOf(markOf(await headerOf(fileOf(bytes))));
  const countIn = async (start, length) => (await textOf(fileOf(bytes), { start, length })).split('\n').length - 1;
  expect([await countIn(0, mark), await countIn(0, mark + 1), await countIn(mark, 1)]).toEqual([5, 10, 5]);
});

test("a block that Hadoop's bzip2 randomised is read", async () => {
  expect(await textOf(fileOf(fixture('randomised-bzip2.bin')))).toBe('(null)\t(null)\n'.repeat(200_000));
});

test.each(CODEC_CLASSES.filter((name) => !name.includes('BZip2')))(
  'what %s writes is read back',
  async (codecClass) => {
    for (const name of HADOOP_FILES) {
      for (const compression of ['RECORD', 'BLOCK']) {
        const bytes = await rewritten(fixture(`${name}.seq`), codecClass, compression);
        expect(await textOf(fileOf(bytes))).toBe(fixture(`${name}.txt`).toString());
      }
    }
  },
);

test.each(['long-vint-plain', 'boolean-byte-record-gzip', 'int-long-block-default'])(
  '%s is refused wherever it is cut, but between records or blocks',
  async (name) => {
    const bytes = fixture(`${name}.seq`);
    let passed = 0;
    for (let size = 0; size < bytes.length; size++) {
      const error = await textOf(fileOf(bytes.subarray(0, size))).then(() => void passed++, String);
      if (error) expect(error).toMatch(/f\.seq (ends within|is not a sequence file)/);
    }
    // Those places are before each of 3 blocks, or before each of 14 records and 2 sync marks.
    expect(passed).toBe(name.includes('block') ? 3 : 16);
  },
);

test.each([
  [
    'org.apache.hadoop.io.IntWritable',
    'org.example.harbours.IntWritable',
    'has keys of the class org.example.harbours',
  ],
  ['DefaultCodec', 'UnknownCodec', 'is compressed with org.apache.hadoop.io.compress.UnknownCodec'],
  ['SEQ\x06', 'SEQ\x02', 'of version 2'],
])('a header with %j changed is refused by name', async (before, after, message) => {
  const bytes = Buffer.from(fixture('int-long-block-default.seq').toString('latin1').replace(before, after), 'latin1');
  await expect(textOf(fileOf(bytes))).rejects.toThrow(message);
});

test.each([2 ** 31 - 1, 100 << 20, 5 << 20])('a false length of %i is found by the next sync mark', async (length) => {
  const bytes = sequenceFileOf(['none', 'text'], Array(8000).fill(['', 'x'.repeat(1000)]));
  bytes.writeInt32BE(length, bytes.indexOf(SYNC) + SYNC.length);
  const file = fileOf(bytes);
  await expect(textOf(file)).rejects.toThrow('f.seq is corrupt at offset');
  expect(file.read).toBeLessThan(2 ** 18);
});

test('a block is unpacked no further than its lengths say', async () => {
  const header = { type: ['none', 'bytes'], compression: 'BLOCK', codecClass: DEFAULT_CODEC, sync: SYNC };
  const parts = [Buffer.of(0), Buffer.of(), Buffer.of(4), Buffer.alloc(1 << 20)].map((part) => deflateSync(part));
  const block = [markOf(header), variableInt(1), ...parts.flatMap((part) => [variableInt(part.length), part])];
  await expect(textOf(fileOf(Buffer.concat([formatHeader(header), ...block])))).rejects.toThrow('more than 4 bytes');
});

test('a zstd value gets no larger a window than it could fill', async () => {
  const asking128Megabytes = Buffer.from('28b52ffd0088' + '110000' + '6869', 'hex');
  expect(withNarrowWindow(asking128Megabytes)[5]).toBe(0x38);
  expect(String(await (await unpackerOf('zstd'))(asking128Megabytes, 2))).toBe('hi');
});

test('a damaged file is read or refused by name, and takes little memory', async () => {
  const zstd = CODEC_CLASSES.find((name) => name.includes('ZStandard'));
  const files = HADOOP_FILES.map((name) => fixture(`${name}.seq`));
  files.push(await rewritten(files[0], zstd, 'RECORD'), await rewritten(files[0], zstd, 'BLOCK'));
  const lengths = ['7fffffff', '03ffffff', 'ffffffff', '8c7fffffff', '8c03ffffff', '00000000'];
  const patch = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom(...lengths.map((hex) => Buffer.from(hex, 'hex'))),
  );
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(5), patch), { minLength: 1, maxLength: 3 });
  const survives = fc.asyncProperty(
    fc.constantFrom(...files),
    damage,
    fc.option(fc.nat(400)),
    async (file, edits, start) => {
      let bytes = file;
      for (const [place, removed, added] of edits) {
        const at = place % bytes.length;
        bytes = Buffer.concat([
          bytes.subarray(0, at),
          added,
          bytes.subarray(at + (removed > 3 ? added.length : removed)),
        ]);
      }
      const before = process.memoryUsage().arrayBuffers;
      await textOf(fileOf(bytes, 200), { start: start ?? 0 }).catch((error) => {
        expect([error instanceof Failure, error.message]).toEqual([true, expect.stringMatching(/^f\.seq /)]);
      });
      // The bzip2 decoder takes 4 MB for each of a file's 14 values, whatever they hold.
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan((file.includes('BZip2') ? 64 : 16) << 20);
    },
  );
  await fc.assert(survives, fuzzing(1500));
}, 600_000);
