import { parseKeySpecs } from '../../lib/hadoop/key-spec.ts';
import { hashBytes, hashFields, KEY_FIELD_PARTITIONER, partitionerOf } from '../../lib/hadoop/partitioners.ts';

const whole = (key) => [Buffer.from(key), 0, Buffer.from(key).length];
const fieldHash = (key, options) => hashFields(...whole(key), Buffer.from('\t'), parseKeySpecs(options).specs);

test.each([
  ['', 1, 0],
  ['hello', 127791473, 99162322],
  ['é', -1017, -1978],
  ['😀', 350296, -573225],
])('hashes %j with signed bytes', (key, byDefault, byField) => {
  expect([hashBytes(...whole(key)), fieldHash(key, '-k1,1')]).toEqual([byDefault, byField]);
});

test('hashes the separators inside a range, and skips a missing field', () => {
  expect(fieldHash('x\ty\tz', '-k1,2')).toBe((120 * 31 + 9) * 31 + 121);
  expect(fieldHash('x\ty\tz', '-k1,1 -k9,9 -k2,2nr')).toBe(120 * 31 + 121);
});

test('hashes UTF-16 units when it has no options, and bad bytes as U+FFFD', () => {
  expect(fieldHash('😀', '')).toBe(0xd83d * 31 + 0xde00);
  expect(fieldHash(Buffer.of(0x61, 0xed, 0xa0, 0x80), '-k1')).toBe(fieldHash('a\ufffd', '-k1'));
});

test('the old property for leading fields wins over the options', () => {
  const properties = {
    'mapred.partitioner.class': KEY_FIELD_PARTITIONER,
    'mapreduce.partition.keypartitioner.options': '-k2,2',
    'num.key.fields.for.partition': '1',
  };
  expect(partitionerOf({ reducers: 1000, properties })(...whole('x\ty'))).toBe(120);
});
