import { aggregatorFor } from '../../lib/hadoop/aggregate.ts';
import { formatDouble } from '../../lib/hadoop/java-numbers.ts';

function aggregate(key, values, mostUnique = Infinity) {
  const { id, aggregator } = aggregatorFor(key, mostUnique);
  values.forEach((value) => aggregator.add(value));
  return `${id} ${aggregator.report()}`;
}

test.each([
  ['longvaluesum:a:b', ['9223372036854775807', '+2'], 'a:b -9223372036854775807'],
  ['LongValueMin:x', ['10', '-4', '9'], 'x -4'],
  ['DoubleValueSum:x', [' 1.5f', '.5'], 'x 2.0'],
  ['StringValueMax:x', ['😀', '～'], 'x ～'],
  ['ValueHistogram:x', ['p\t5', 'q', 'p\t2', 'r\t4'], `x 3\t1\t4\t7\t4.0\t${Math.sqrt(6)}`],
])('%s', (key, values, result) => expect(aggregate(key, values)).toBe(result));

test('a limited count of unique values stops one past the limit', () => {
  expect(aggregate('UniqValueCount:x', [...'abcde'], 2)).toBe('x 3');
});

test.each([
  ['sum', '1', 'Write FUNCTION:ID'],
  ['Sum:x', '1', 'LongValueSum'],
  ['LongValueSum:x', '1.0', 'not "1.0"'],
  ['DoubleValueSum:x', '', 'not ""'],
])('refuses %s with %j', (key, value, message) => expect(() => aggregate(key, [value])).toThrow(message));

test('prints doubles as Java does', () => {
  expect([0.001, 0.00025, 9999999, -12500000, NaN].map(formatDouble).join(' ')).toBe(
    '0.001 2.5E-4 9999999.0 -1.25E7 NaN',
  );
});
