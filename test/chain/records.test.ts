import fc from 'fast-check';
import { compareText } from '../../lib/base/text.ts';
import { GroupTable } from '../../lib/chain/operators/aggregate/group-table.ts';
import { addKeyField, descendingField, keyField, valueOfKey } from '../../lib/chain/encoding/keys.ts';
import { RowJson } from '../../lib/chain/encoding/rows.ts';
import { totalsFor } from '../../lib/chain/operators/aggregate/totals.ts';
import { decodeValue, encodeValue } from '../../lib/chain/encoding/values.ts';
import { unescapeField } from '../../lib/protocol/escapes.ts';
import { Output } from '../../lib/script/output.ts';
import { Sum } from '../../lib/stats/sum.ts';
import { fuzzing } from '../support/fuzz.ts';
import { compare } from './random/verbs.ts';

const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'\0\t\n\x0e\\$"a') }));
const number = fc.oneof(
  fc.double({ noNaN: true }),
  fc.integer({ min: -200, max: 200 }).map((n) => n / 8),
);
const key = fc.oneof(text, number, fc.boolean(), fc.constant(null));
const anyKey = fc.oneof(key, fc.bigInt(), fc.constantFrom(NaN, '\ud83d', 'a\udc00'));
const withoutSign = (value) => (value === 0 ? 0 : value);

test('key fields sort as their values do, in either direction', () => {
  const pairs = fc.oneof(fc.tuple(key, key), fc.tuple(number, number), fc.tuple(fc.bigInt(), fc.bigInt()));
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      const order = (field) => Math.sign(compareText(`${field(a)}\t`, `${field(b)}\t`)) + 0;
      expect(order(keyField)).toBe(Math.sign(compare(a, b)) + 0);
      expect(order(descendingField)).toBe(Math.sign(compare(b, a)) + 0);
    }),
    fuzzing(1500),
  );
});

test('a key field reads back as its value', () => {
  fc.assert(
    fc.property(anyKey, (value) => expect(valueOfKey(unescapeField(keyField(value)))).toBe(withoutSign(value))),
    fuzzing(2000),
  );
});

test('a value reads back equal, from one line with no tab', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      anyKey,
      fc.constant(-0),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.oneof(text, fc.constant('__proto__')), tie('value'), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(value, (given) => {
      const json = encodeValue(given);
      expect(json).not.toMatch(/[\t\r\n]/);
      expect(decodeValue(Buffer.from(json).toString())).toEqual(given);
    }),
    fuzzing(1500),
  );
});

test('the fast ways to write and read rows and keys give what the plain ways do', () => {
  const cents = fc.integer({ min: -1e11, max: 1e11 }).map((n) => n / 100);
  const field = fc.oneof(anyKey, cents, fc.nat(), fc.constantFrom(-0, [1], { a: {} }, '', '$', '"'));
  const names = fc.oneof(fc.constant(['a', 'b']), fc.shuffledSubarray(['a', 'b', '"', '__proto__']));
  const row = fc
    .tuple(names, fc.infiniteStream(field))
    .map(([some, values]) => Object.fromEntries(some.map((name) => [name, values.next().value])));
  const lineOf = (write) => {
    let line;
    const output = new Output((batch) => (line = batch.toString().slice(0, -1)));
    output.beginLine();
    write(output);
    output.endLine();
    output.flush();
    return line;
  };
  fc.assert(
    fc.property(fc.array(row), fc.constantFrom(undefined, ['a', 'b']), anyKey, (rows, fields, key) => {
      const [writer, reader] = [new RowJson({ fields }), new RowJson({ fields })];
      for (const each of rows) {
        const line = lineOf((output) => writer.write(each, output));
        expect(line).toBe(encodeValue(`${fields}` === `${Object.keys(each)}` ? Object.values(each) : each));
        expect(Object.entries(reader.readRow(`\t${line}\t`, 1, line.length + 1))).toEqual(Object.entries(each));
      }
      expect(lineOf((output) => addKeyField(key, output))).toBe(`${keyField(key)}\t`);
    }),
    fuzzing(300),
  );
});

test('a whole number is written with all its digits, on both sides of each power of two and of ten', () => {
  const powers = [2, 10].flatMap((base) => Array.from({ length: 32 }, (_, power) => base ** power));
  const numbers = powers.flatMap((power) => [power - 1, power]).filter((each) => each < 2 ** 31);
  let written = '';
  const output = new Output((batch) => (written += batch.toString()));
  output.beginLine();
  for (const each of numbers) addKeyField(each, output);
  output.endLine();
  output.flush();
  expect(written).toBe(`${numbers.map((each) => `&${'_abcdefghij'[`${each}`.length]}${each}\t`).join('')}\n`);
});

test('the key table numbers and counts keys as a Map does, at once or deferred, and gives them back', () => {
  const latin1 = fc.string({ unit: fc.constantFrom(...'\0a\xffĀ'), maxLength: 9 });
  const values = fc.array(fc.oneof(anyKey, latin1), { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(values, fc.boolean(), (given, defers) => {
      const [table, map, taken, numbers] = [new GroupTable(), new Map(), [], []];
      const pairs = [...given, ...given].flatMap((a) => given.map((b) => [a, b].map(withoutSign)));
      const settle = (count = table.deferred) => numbers.push(...table.findDeferred().subarray(0, count));
      for (const pair of pairs) {
        table.begin();
        pair.forEach((field) => table.add(field));
        if (!defers) numbers.push(table.find());
        else if (table.defer()) settle();
      }
      settle();
      const expected = pairs.map((pair) => {
        const name = encodeValue(pair);
        if (!map.has(name)) map.set(name, { fields: pair, number: map.size, count: 0 });
        map.get(name).count++;
        return map.get(name).number;
      });
      expect(numbers).toEqual(expected);
      table.take(2, (fields, number, count) => taken.push({ fields: [...fields], number, count }));
      expect(taken).toEqual([...map.values()]);
    }),
    fuzzing(16),
  );
});

test('flat sums are those of Sum, however the values are divided', () => {
  fc.assert(
    fc.property(fc.array(fc.double({ min: -1e300, max: 1e300, noNaN: true })), (values) => {
      const [parts, merged, sum] = [totalsFor({ kind: 'sum' }), totalsFor({ kind: 'sum' }), new Sum()];
      values.forEach((value, i) => [parts.add(i % 3, value), sum.add(value)]);
      for (const group of [2, 0, 1]) merged.merge(0, parts.stateOf(group));
      expect(merged.resultOf(0)).toBe(sum.value);
    }),
    fuzzing(500),
  );
});
