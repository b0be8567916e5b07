import fc from 'fast-check';
import { decode } from '../../lib/input/bytes/encoding.ts';
import { cellReader, Problem } from '../../lib/input/cells/cell.ts';
import { parseTime } from '../../lib/input/cells/dates.ts';
import { parseNumber } from '../../lib/input/cells/numbers.ts';
import { field } from '../../lib/input/dataset.ts';
import { fuzzing } from '../support/fuzz.ts';
import { at } from './support.ts';

test('a short cell decodes as Buffer does', () => {
  const text = fc.oneof(fc.string({ unit: 'binary-ascii', maxLength: 30, size: 'max' }), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(text, (cell) => {
      const bytes = Buffer.from(`é${cell}é`);
      expect(decode(bytes, 2, bytes.length - 2, 'utf-8')).toBe(bytes.toString('utf8', 2, bytes.length - 2));
    }),
    fuzzing(500),
  );
});

describe('numbers', () => {
  test.each([
    ['1.8e-07', 'point', 1.8e-7],
    ['1,234,567.5', 'point', 1234567.5],
    ['12,34,567', 'point', 1234567],
    ["1'234.5", 'point', 1234.5],
    ['−3', 'point', -3],
    ['1.234,5', 'comma', 1234.5],
    ['1\u202f234,5', 'comma', 1234.5],
    ['1,5E+03', 'comma', 1500],
    ['12,5', undefined, 12.5],
    ['0.125', undefined, 0.125],
    ['1.234', undefined, NaN],
    ['12,5', 'point', NaN],
    ['12.5', 'comma', NaN],
    ['1,23', 'point', NaN],
    ['1,234 567', 'point', NaN],
    ...['NaN', 'Infinity', '0x10', '1_000', '1e', '.', '-', '5%', '1 2'].map((text) => [text, 'point', NaN]),
  ])('%s with decimal %s is %d', (text, decimal, value) => expect(parseNumber(text, decimal)).toBe(value));

  test('read back as Intl writes them', () => {
    const locales = fc.constantFrom(
      ['en-US', 'point'],
      ['en-IN', 'point'],
      ['de-CH', 'point'],
      ['de-DE', 'comma'],
      ['fr-FR', 'comma'],
      ['sv-SE', 'comma'],
    );
    const formats = locales.map(([locale, decimal]) => [new Intl.NumberFormat(locale), decimal]);
    fc.assert(
      fc.property(fc.bigInt(-(10n ** 14n), 10n ** 14n), fc.nat(12), formats, (digits, cut, [format, decimal]) => {
        const value = Number(digits / 10n ** BigInt(cut)) / 1000;
        expect(parseNumber(format.format(value), decimal)).toBe(value);
        expect([value, NaN]).toContainEqual(parseNumber(format.format(value), undefined));
      }),
      fuzzing(500),
    );
  });

  test('text with no thousands mark is a number just when Number() says so', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'0159.-+eE'), minLength: 1, maxLength: 8 }), (text) => {
        expect(parseNumber(text, 'point')).toBe(Number(text));
      }),
      fuzzing(1000),
    );
  });
});

describe('dates', () => {
  test.each([
    ['2024/1/31', undefined, '2024-01-31'],
    ['20240131', undefined, '2024-01-31'],
    ['2024-01-31T23:59:58.999+05:30', undefined, '2024-01-31T23:59:58'],
    ['2024-01-31 23:59:58 UTC', undefined, '2024-01-31T23:59:58'],
    ['1/2/2024 12:05 AM', 'month-first', '2024-01-02T00:05'],
    ['1/2/2024, 12:05:00 p.m.', 'day-first', '2024-02-01T12:05'],
    ['1/2/69', 'month-first', '1969-01-02'],
    ['1/2/68', 'month-first', '2068-01-02'],
    ['31-01-2024', undefined, '2024-01-31'],
    ['3-Sept-17', undefined, '2017-09-03'],
    ['03JAN2017', undefined, '2017-01-03'],
    ['Monday, January 1st, 2024', undefined, '2024-01-01'],
  ])('%s (%s) is %s', (text, order, iso) => expect(parseTime(text, order)).toBe(at(iso)));

  test.each([
    '1/2/2024',
    '2023-02-29',
    '2024-13-01',
    '2024-01-31 24:00',
    '2024-01-31 13:00 PM',
    '17-01-03',
    '1 Foo 2024',
    '2024-01',
    'Jan-17',
  ])('%s is refused', (text) => expect(parseTime(text, undefined)).toBeNaN());

  test('read back as Intl writes them', () => {
    const styles = [
      { dateStyle: 'medium' },
      { dateStyle: 'full' },
      { year: 'numeric', month: 'numeric', day: 'numeric' },
    ];
    const forms = [
      ...styles.flatMap((style) => [
        ['en-US', 'month-first', style],
        ['en-GB', 'day-first', style],
      ]),
      ...['de-DE', 'nl-NL', 'sv-SE', 'ja-JP'].map((locale) => [locale, 'day-first', styles[2]]),
    ].map(([locale, order, style]) => ({
      order,
      day: new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' }),
      clock: new Intl.DateTimeFormat(locale, { timeStyle: 'medium', timeZone: 'UTC' }),
    }));
    fc.assert(
      fc.property(
        fc.bigInt(-2_000_000_000n, 9_000_000_000n),
        fc.constantFrom(...forms),
        (seconds, { order, day, clock }) => {
          const time = Number(seconds);
          const text = `${day.format(time * 1000)} ${clock.format(time * 1000)}`;
          expect([text, parseTime(text, order)]).toEqual([text, time]);
          expect([time, NaN]).toContainEqual(parseTime(text, undefined));
        },
      ),
      fuzzing(500),
    );
  });
});

test.each([
  [field.number(), '', 'empty'],
  [field.number(), '1e101', 'larger than 1e100'],
  [field.number(), '1e999', 'larger than 1e100'],
  [field.number(), '12,5', 'not a number with a decimal point (see --decimal)'],
  [field.number({ above: 0 }), '0', 'not above 0'],
  [field.integer({ min: 1, max: 5 }), '6', 'above 5'],
  [field.integer(), '1.5', 'not a whole number'],
  [field.integer({ words: { CASH: 2 } }), 'constructor', 'not a number or a known word'],
  [field.unixTime(), '1e30', 'not a time since 1970'],
  [field.date(), '42738', "a spreadsheet's day number: format the column as dates"],
  [field.date(), '1/2/2024', 'could be month first or day first (see --date-order)'],
])('%j rejects "%s": %s', (rules, text, reason) => {
  expect(cellReader(rules, { decimal: 'point' })(text)).toEqual(new Problem(reason));
});

test.each([
  [field.integer(), ' 1.0 ', 1],
  [field.integer({ words: { 'NO CHARGE': 3 } }), 'No Charge', 3],
  [field.number({ allowEmpty: true }), ' ', NaN],
  [field.date(), '1969-12-31 23:00', at('1969-12-31')],
  [field.text({ upperCase: true }), ' ms^f ', 'MS^F'],
  [field.text(), 'Cafe\u0301', 'Café'],
])('%j reads "%s"', (rules, text, value) => expect(cellReader(rules, { decimal: 'point' })(text)).toBe(value));
