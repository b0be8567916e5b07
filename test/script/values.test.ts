import fc from 'fast-check';
import { parseJson } from '../../lib/base/json.ts';
import { fuzzing } from '../support/fuzz.ts';
import { resultOf } from './support.ts';

const units = ['a', 'b', '#', '"', '\\', '\t', '\n', '\0', '\x01', '\x0e', 'é', '～', '😀', '\ud83d', '\ufffd', 'NaN'];
units.push('null   ,', '{   "0":');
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

test('the text of a list or an object is JSON, with null for what JSON lacks', async () => {
  await fc.assert(
    fc.asyncProperty(nested, async (value) => {
      const [[, [found]]] = await arrived([[[1, 2, 3], value]], 1 << 16, 'values');
      expect(parseJson(found)).toEqual(parseJson(JSON.stringify(value)));
    }),
    fuzzing(200),
  );
});

test.each([
  [{ bins: Float64Array.of(1, NaN, 2.5) }, { bins: [1, NaN, 2.5] }],
  [Int32Array.of(7), [7]],
  [
    { 0: 'a', at: new Date(NaN) },
    { 0: 'a', at: NaN },
  ],
])('%p has the text that JSON gives it, and json() gives %p', async (value, expected) => {
  const read = async (method) => (await arrived([[[1, 2, 3], value]], 1 << 16, method))[0][1][0];
  expect(JSON.stringify(JSON.parse(await read('values')))).toBe(JSON.stringify(value));
  expect(await read('json')).toStrictEqual(expected);
});

test.each([
  ['{ "a": null , "b": [ null ] }', { a: null, b: [null] }],
  ['[NaN,-Infinity]', [NaN, -Infinity]],
])('json() reads the text %s, which a script wrote for itself', async (written, expected) => {
  expect((await arrived([[[1, 2, 3], written]], 1 << 16, 'json'))[0][1]).toEqual([expected]);
});
