import fc from 'fast-check';
import { untagged } from '../../lib/protocol/tagged-lines.ts';

test('tagged lines come back as runs of each file, however the input is cut', () => {
  const line = fc.record({
    file: fc.constantFrom('/a', 'hdfs://x/é b'),
    text: fc.string({ unit: fc.constantFrom('a', '\t', 'é', '#') }),
    hex: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(line), fc.integer({ min: 1, max: 40 }), (lines, size) => {
      const tagged = lines.map(({ file, text, hex }) =>
        hex ? `#${file}\t${Buffer.from(text).toString('hex')}\n` : `${file}\t${text}\n`,
      );
      const bytes = Buffer.from(tagged.join(''));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      const found = [];
      for (const run of untagged(chunks)) {
        found.push(
          ...Buffer.concat([...run.chunks])
            .toString()
            .split('\n')
            .slice(0, -1)
            .map((text) => [run.file, text]),
        );
      }
      expect(found).toEqual(lines.map(({ file, text }) => [file, text]));
    }),
    { seed: 5 },
  );
});

test.each([
  [
    'the start of each split, as on Spark',
    '0:/a\tx\n0:/a\ty\n900:/a\tz\n',
    [
      [0, 'x\ny\n'],
      [900, 'z\n'],
    ],
  ],
  [
    "each line's offset, as on Hive",
    '0:/a\tx\n2:/a\tyy\n#6:/a\t7a\n8:/a\t\n90:/a\tz\n',
    [
      [0, 'x\nyy\nz\n\n'],
      [90, 'z\n'],
    ],
  ],
  [
    'offsets that go back',
    '50:/a\tx\n0:/a\ty\n',
    [
      [50, 'x\n'],
      [0, 'y\n'],
    ],
  ],
  ['offsets in a gzip file, which is read whole', '10:/a.gz\tx\n4096:/a.gz\ty\n', [[0, 'x\ny\n']]],
  ['offsets in a bzip2 file, which say nothing', '10:/a.bz2\tx\n4096:/a.bz2\ty\n', [[null, 'x\ny\n']]],
  ['no position', '/a\tx\n/a\ty\n', [[null, 'x\ny\n']]],
])('splits from %s', (_, tagged, splits) => {
  const found = [];
  for (const { start, chunks } of untagged([Buffer.from(tagged)]))
    found.push([start, Buffer.concat([...chunks]).toString()]);
  expect(found).toEqual(splits);
});
