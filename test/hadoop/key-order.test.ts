import fc from 'fast-check';
import { ByteBuilder } from '../../lib/base/byte-builder.ts';
import { KeyOrder } from '../../lib/hadoop/key-order.ts';
import { parseKeySpecs } from '../../lib/hadoop/key-spec.ts';
import { fuzzing } from '../support/fuzz.ts';

function compare(options, a, b, onOddNumber = () => {}) {
  const order = Object.assign(new KeyOrder(parseKeySpecs(options).specs, Buffer.from('\t')), { onOddNumber });
  const rankOf = (key) => {
    const out = new ByteBuilder();
    order.write(out, Buffer.from(key, 'latin1'), 0, key.length);
    return out.take();
  };
  return Buffer.compare(rankOf(a), rankOf(b));
}

test.each([
  ['-0', '=', '0'],
  ['2.0', '=', '2'],
  ['.5', '=', '0.50'],
  ['-3', '<', '-2.9'],
  ['90071992547409921', '<', '90071992547409922'],
  ['9e9', '<', '10'],
  ['0.2', '<', '2.5e-9'],
  ['+9', '<', '1'],
  ['004', '<', '4'],
  ['4', '<', '4kg'],
  ['0', '<', 'NaN'],
  ['NaN', '<', '1'],
  ['xa', '=', 'xb'],
])('with -n, %s %s %s', (a, relation, b) => expect(compare('-n', a, b)).toBe(relation === '<' ? -1 : 0));

test('a missing field sorts first, or last in reverse, and an empty middle field is not missing', () => {
  expect(compare('-k2,2', 'z\t', 'a\t\tx')).toBe(-1);
  expect(compare('-k2,2r', 'z', 'a\tb')).toBe(1);
});

test('tells of numbers that are not plain decimals', () => {
  const odd = [];
  for (const key of ['0', '-0.5', '10', '.5', '07', '1e3', '-']) compare('-n', key, '1', (text) => odd.push(text));
  expect(odd).toEqual(['07', '1e3', '-']);
});

test('orders plain decimals by value and text by bytes, one spec after another', () => {
  const number = fc.stringMatching(/^-?(0|[1-9][019]{0,2})(\.[019]{1,3})?$/);
  const text = fc.string({ unit: fc.constantFrom('\0', '\x01', 'a', '\xff'), minLength: 1, maxLength: 3 });
  const key = fc.tuple(text, number);
  const flag = fc.constantFrom('', 'r');
  fc.assert(
    fc.property(key, key, flag, flag, fc.boolean(), (a, b, textFlag, numberFlag, numberFirst) => {
      const specs = [
        [`-k1,1${textFlag}`, (a[0] < b[0] ? -1 : +(a[0] > b[0])) * (textFlag ? -1 : 1)],
        [`-k2,2n${numberFlag}`, Math.sign(a[1] - b[1]) * (numberFlag ? -1 : 1)],
      ];
      if (numberFirst) specs.reverse();
      return (
        compare(specs.map(([spec]) => spec).join(' '), a.join('\t'), b.join('\t')) === (specs[0][1] || specs[1][1])
      );
    }),
    fuzzing(2000),
  );
});
