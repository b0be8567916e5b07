import { dataset, field } from '../../../lib/input/dataset.ts';
import { secondsOf } from '../../../lib/input/parquet/numbers.ts';
import { parquetBytes, readConverted, readDirectly, stored } from './support.ts';

const at = (text) => Date.parse(`${text}Z`) / 1000;
const LAST_SECOND = at('2022-01-31T23:59:59');
const timestamp = (unit) => ({ type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit } });
const justBefore = (perSecond) => BigInt(LAST_SECOND + 1) * perSecond - 1n;
const decimal = (type, more) => ({ type, converted_type: 'DECIMAL', scale: 2, precision: 9, ...more });
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const DATE = { type: 'INT32', converted_type: 'DATE' };
const { number, integer, text, date, dateTime, unixTime } = field;

const selectionOf = (value) => dataset({ name: 'things', fields: { id: text(), value } }).select(['id', 'value']);
const fileOf = (element, data) =>
  stored(
    parquetBytes([
      { name: 'id', ...TEXT, data: data.map(() => 'x') },
      { name: 'Value', ...element, data },
    ]),
  );

test.each([
  ['milliseconds', timestamp('MILLIS'), [justBefore(1000n), -1n], dateTime(), [LAST_SECOND, -1]],
  ['microseconds', timestamp('MICROS'), [justBefore(10n ** 6n), 0n], dateTime(), [LAST_SECOND, 0]],
  ['nanoseconds', timestamp('NANOS'), [justBefore(10n ** 9n), -1n], dateTime(), [LAST_SECOND, -1]],
  ['a timestamp for a date', timestamp('MILLIS'), [justBefore(1000n)], date(), [at('2022-01-31T00:00')]],
  ['a timestamp for Unix time', timestamp('MILLIS'), [5000n], unixTime(), [5]],
  ['a timestamp for text', timestamp('MILLIS'), [justBefore(1000n)], text(), ['2022-01-31 23:59:59']],
  ['dates', DATE, [19023, -1], date(), [at('2022-01-31T00:00'), -86_400]],
  ['dates as digits', { type: 'INT32' }, [20220131], date(), [at('2022-01-31T00:00')]],
  ['times as text', TEXT, ['2022-01-31 23:59:59'], dateTime(), [LAST_SECOND]],
  ['day-first text', TEXT, ['01/02/2022', '13/02/2022'], date(), [at('2022-02-01T00:00'), at('2022-02-13T00:00')]],
  ['decimal commas as text', TEXT, ['1,5', '2'], number(), [1.5, 2]],
  ['32-bit decimals', decimal('INT32'), [-12.34, 0.07], number(), [-12.34, 0.07]],
  ['64-bit decimals', decimal('INT64'), [-12.34, 0.07], number(), [-12.34, 0.07]],
  ['wide decimals', decimal('FIXED_LEN_BYTE_ARRAY', { type_length: 16 }), [-12.34, 0.07], number(), [-12.34, 0.07]],
  ['single precision', { type: 'FLOAT' }, [8.3, 1e-7, 16_777_216], number(), [8.3, 1e-7, 16_777_216]],
  ['whole doubles', { type: 'DOUBLE' }, [1, null, NaN], integer({ allowEmpty: true }), [1, NaN, NaN]],
  ['words', TEXT, ['Cash', '1', null], integer({ allowEmpty: true, words: { CASH: 2 } }), [2, 1, NaN]],
  ['large integers', { type: 'INT64' }, [-(2n ** 40n) - 1n, 2n ** 31n], integer(), [-(2 ** 40) - 1, 2 ** 31]],
  ['unsigned integers', { type: 'INT32', converted_type: 'UINT_32' }, [4e9], integer(), [4e9]],
  ['identifiers past 2^53', { type: 'INT64' }, [2n ** 62n + 1n], text(), ['4611686018427387905']],
  ['booleans', { type: 'BOOLEAN' }, [true, false], text(), ['true', 'false']],
  ['awkward text', TEXT, [' a,"b"\nc ', 'é😀'], text({ upperCase: true }), ['A,"B"\nC', 'É😀']],
])('%s', async (_, element, data, value, expected) => {
  const [file, selection] = [fileOf(element, data), selectionOf(value)];
  const direct = await readDirectly(file, selection);
  expect(direct.rows.map((row) => row.value)).toEqual(expected);
  expect(await readConverted(file, selection)).toEqual(direct);
});

test.each([
  ['a null', { type: 'DOUBLE' }, null, number(), 'empty'],
  ['a fraction', { type: 'DOUBLE' }, 1.5, integer(), 'not a whole number'],
  ['infinity', { type: 'DOUBLE' }, Infinity, number(), 'not a number'],
  ['a broken rule', { type: 'INT32' }, 6, integer({ max: 5 }), 'above 5'],
  ['a time past the year 9999', timestamp('MILLIS'), 2n ** 60n, dateTime(), 'not a date and time'],
  ['a date for a number', DATE, 19023, number(), 'not a number'],
])('%s is rejected', async (_, element, cell, value, reason) => {
  const [file, selection] = [fileOf(element, [cell]), selectionOf(value)];
  const direct = await readDirectly(file, selection);
  expect(direct).toMatchObject({ rows: [], read: 1, rejects: [[1, 'value', reason, expect.stringMatching(/^x,/)]] });
  expect(await readConverted(file, selection)).toEqual(direct);
});

test('INT96 is a Julian day and its nanoseconds', () => {
  expect([...secondsOf([(2_459_611n << 64n) + 86_399_999_999_999n], 1e9)]).toEqual([LAST_SECOND]);
});

test('text that never shows its date order needs --date-order', async () => {
  const [file, selection] = [fileOf(TEXT, ['01/02/2022']), selectionOf(date())];
  await expect(readDirectly(file, selection)).rejects.toThrow('--date-order');
  const { rows } = await readDirectly(file, selection, { overrides: { dateOrder: 'month-first' } });
  expect(rows[0].value).toBe(at('2022-01-02T00:00'));
});
