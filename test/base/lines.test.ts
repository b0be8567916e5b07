import fc from 'fast-check';
import { RecordReader, textLines, wholeLines } from '../../lib/base/lines.ts';
import { fuzzing } from '../support/fuzz.ts';

function read(chunks, rules) {
  const reader = new RecordReader(rules);
  const records = [];
  const keep = ({ bytes, bounds, count, offset, plain }) => {
    const texts = Array.from({ length: count }, (_, i) => bytes.toString('latin1', bounds[2 * i], bounds[2 * i + 1]));
    if (plain && count > 0) expect(bytes.toString('latin1', bounds[0], bounds[2 * count - 1])).toBe(texts.join('\n'));
    records.push(...texts.map((text, i) => [offset + bounds[2 * i], text]));
  };
  for (const chunk of chunks) keep(reader.push(Buffer.from(chunk, 'latin1')));
  keep(reader.end());
  return records;
}

test('cuts any chunks as a regular expression cuts the whole', () => {
  const chunks = fc.array(fc.string({ unit: fc.constantFrom('a', '\xff', '\0', '\r', '\n', ';'), maxLength: 6 }));
  const delimiters = fc.constantFrom(undefined, ';', ';\n', '\r\n', ';;');
  const limits = fc.constantFrom(Infinity, 3, 6);
  fc.assert(
    fc.property(chunks, delimiters, limits, fc.boolean(), (pieces, delimiter, skipFrom, midRecord) => {
      const expected = [...pieces.join('').matchAll(new RegExp(`([^]*?)(?:${delimiter ?? '\r\n|\r|\n'}|$)`, 'g'))]
        .slice(midRecord ? 1 : 0)
        .filter(([whole]) => whole !== '' && whole.length < skipFrom)
        .map((match) => [match.index, match[1]]);
      expect(read(pieces, { delimiter: delimiter && Buffer.from(delimiter), skipFrom, midRecord })).toEqual(expected);
    }),
    fuzzing(500),
  );
});

test('refuses a record that outgrows its limit, and says where it starts', () => {
  expect(() => read(['ab\ncd', 'efgh', 'ijkl'], { longest: 8 })).toThrow('the line at offset 3 is longer');
});

test('whole lines and text lines do not depend on where the chunks end', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'é', '\r', '\n') });
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 9 }), (text, size) => {
      const bytes = Buffer.from(text);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      const whole = Array.from(wholeLines(chunks), String);
      expect(whole.join('')).toBe(text);
      expect(whole.slice(0, -1).filter((lines) => !lines.endsWith('\n'))).toEqual([]);
      expect([...textLines(chunks)]).toEqual(text === '' ? [] : text.replace(/\n$/, '').split('\n'));
    }),
    fuzzing(100),
  );
});
