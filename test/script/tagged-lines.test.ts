import fc from 'fast-check';
import { untagged } from '../../lib/script/tagged-lines.ts';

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
            .map((text) => [run.tag, text]),
        );
      }
      expect(found).toEqual(lines.map(({ file, text }) => [file, text]));
    }),
    { seed: 5 },
  );
});
