import fc from 'fast-check';
import { parseJson } from '../../lib/base/json.ts';
import { fuzzing } from '../support/fuzz.ts';

test('a key with an escape is not taken for an earlier one with a backslash', () => {
  const keys = ['\\', '\n', '"', 'x\\n', 'x\ny'];
  const read = keys.map((key) => Object.keys(parseJson(JSON.stringify({ first: 1, [key]: 2 })))[1]);
  expect(read).toEqual(keys);
});

test('any value reads back as it was written, with its keys in order', () => {
  const text = fc.string({ unit: fc.constantFrom('\\', '"', '\n', ':', '#', '0', 'n', '__proto__'), maxLength: 3 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, text, fc.array(tie('value')), fc.dictionary(text, tie('value'))),
  }));
  fc.assert(
    fc.property(value, fc.constantFrom(0, 1), (given, indent) => {
      const loud = (_, each) => (typeof each === 'string' ? `${each}!` : each);
      const json = JSON.stringify(given, undefined, indent);
      expect(JSON.stringify(parseJson(json))).toBe(JSON.stringify(given));
      expect(JSON.stringify(parseJson(json, loud))).toBe(JSON.stringify(given, loud));
    }),
    fuzzing(500),
  );
});
