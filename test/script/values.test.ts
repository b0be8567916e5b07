import fc from 'fast-check';
import { fuzzing } from '../support/fuzz.ts';
import { resultOf } from './support.ts';

const units = ['a', 'b', '#', '"', '\\', '\t', '\n', '\0', '\x01', '\x0e', 'é', '～', '😀', '\ud83d', '\ufffd', 'NaN'];
const text = fc.string({ unit: fc.constantFrom(...units, 'x'.repeat(41)), maxLength: 3 });
const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true })).map((each) => each + 0);
const { nested } = fc.letrec((tie) => ({
  item: fc.oneof({ maxDepth: 3 }, text, number, fc.constantFrom(null, true, NaN, Infinity, -Infinity), tie('nested')),
  nested: fc.oneof(
    fc.array(fc.option(tie('item'), { nil: undefined }), { maxLength: 3 }),
    fc.dictionary(text, tie('item'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

/** What a reducer finds of these records, by nested groups, when its input comes in chunks of `chunkSize`. */
async function arrived(records, chunkSize, read) {
  const found = [];
  await resultOf({
    ...{ input: 'once\n', keyFields: 3, chunkSize },
    mapper: { map: (_, { emit }) => records.forEach(([key, value]) => emit(key, value)) },
    reducer: {
      reduce(all) {
        for (const outer of all.groups())
          for (const inner of outer.groups(2)) found.push([[...outer.key, ...inner.key], [...inner[read]()]]);
      },
    },
  });
  return found;
}

test('keys and texts arrive equal, each key in one group, whatever the chunks', async () => {
  const field = fc.string({ unit: fc.constantFrom(...units), maxLength: 1 });
  const records = fc.array(fc.tuple(fc.tuple(field, text, field), text), { maxLength: 80, size: 'max' });
  await fc.assert(
    fc.asyncProperty(records, fc.constantFrom(1, 7, 1 << 16), async (some, chunkSize) => {
      const given = [...some, ...some.slice(0, 9).map(([key]) => [key, 'again'])];
      const expected = new Map(given.map(([key]) => [JSON.stringify(key), []]));
      for (const [key, value] of given) expected.get(JSON.stringify(key)).push(value);
      const found = await arrived(given, chunkSize, 'values');
      expect(found.map(([key, values]) => [JSON.stringify(key), values.sort()]).sort()).toEqual(
        [...expected].map(([key, values]) => [key, values.sort()]).sort(),
      );
    }),
    fuzzing(60),
  );
});

test('numbers, lists and objects arrive equal, with what JSON lacks', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(number, nested, fc.constantFrom(2n ** 53n + 1n, -(2n ** 70n))), async (value) => {
      const [[, [found]]] = await arrived([[[1, 2, 3], value]], 1 << 16, 'json');
      expect(found).toEqual(value);
    }),
    fuzzing(300),
  );
});
