import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { LineWindow } from '../../lib/input/bytes/window.ts';
import { chunkSource } from '../../lib/input/bytes/sources.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { readFile, readLines } from '../../lib/input/read.ts';
import { takeRecord } from '../../lib/input/rows/records.ts';
import { RowReader } from '../../lib/input/rows/row-reader.ts';
import { RowTable } from '../../lib/input/rows/table.ts';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { fuzzing } from '../support/fuzz.ts';
import { at, chunked, fileOf, gather, layoutFor } from './support.ts';

const text = field.text({ allowEmpty: true });
const texts = dataset({ name: 'texts', fields: { id: field.integer(), one: text, two: text, three: text } }).select([
  'id',
  'one',
  'two',
  'three',
]);
const made = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength });

const scan = (content, layout, options) =>
  gather([(reading) => readFile({ ...fileOf(content), layout }, reading)], options);

test('cuts well-formed CSV as csv-parse does', async () => {
  const cell = fc.tuple(
    made(['a', 'é', '😀', ' ', ',', '"', '\n', '\r\n', '\u2028', '\0', 'a longer stretch'], 9),
    fc.boolean(),
  );
  const written = ([value, quoted]) => (quoted || /[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(cell, cell, cell), { maxLength: 30 }),
      fc.constantFrom('\n', '\r\n', '\r'),
      async (rows, end) => {
        const csv = rows.map((cells, i) => [i, ...cells.map(written)].join(',') + end).join('');
        const expected = parse(csv, { record_delimiter: end }).map(([id, ...cells]) => [
          Number(id),
          ...cells.map((each) => each.trim()),
        ]);
        expect(await scan(csv, layoutFor(texts), { selection: texts })).toMatchObject({ rows: expected, rejects: [] });
      },
    ),
    fuzzing(300),
  );
});

async function* slowPathAlone(content, layout, reading) {
  const window = new LineWindow(chunkSource(chunked(content, 7)), 'data.csv');
  const table = new RowTable(reading.selection, 1);
  const rows = new RowReader('data.csv', layout, reading, table);
  table.count = 1;
  while (await window.advance()) {
    for (let record; window.position < window.limit && (record = takeRecord(window, layout, true));) {
      rows.read(record, reading.tally.lines + 1, 0);
      reading.tally.lines += record.lines;
      yield table;
    }
  }
}

test('the fast path keeps, filters and rejects just what the slow path would, on damaged input', async () => {
  const noise = made(
    ['"', '""', ',', ' ', '\n', '\r', '\xe9', '\xef\xbb\xbf', '\x1a', '-', '.', '0', 'T', ':', '\x1e"'],
    2,
  );
  const damaged = (...good) =>
    fc
      .tuple(fc.constantFrom(...good), fc.option(noise, { freq: 2, nil: '' }), fc.nat(40), fc.nat(5))
      .map(([cell, extra, place, quote]) => {
        const whole = quote === 0 ? `"${cell}"` : cell;
        return place > whole.length ? whole : whole.slice(0, place) + extra + whole.slice(place);
      });
  const line = fc.oneof(
    {
      weight: 8,
      arbitrary: fc
        .tuple(
          damaged('a', 'name', '', 'a name of more than 16 bytes', 'a name of more than 16 bytez'),
          damaged('1', '', '-2.50', '0', '7e1', 'ten', '1.234', '0.162760004401207', '14.579999923706055'),
          damaged(
            '2020-01-31',
            '',
            '1/2/2020 8:05 PM',
            '2019-12-31T23:59:59',
            '31 Jan 2020 12:00:00 AM',
            '1/2/20 24:00',
            '20200102 01:02',
          ),
        )
        .map((cells) => cells.join(',')),
    },
    fc.constantFrom(
      'name,amount,when',
      'name,2020,2020-01-31',
      'Title,1,2020-01-01',
      ',,',
      '',
      'a,1,2020-01-01,,',
      'a,1',
    ),
  );
  const settings = fc.record({
    allowEmpty: fc.boolean(),
    amount: fc.constantFrom('number', 'integer', 'unixTime'),
    when: fc.constantFrom('date', 'dateTime'),
    columns: fc.shuffledSubarray(['name', 'amount', 'when'], { minLength: 1 }),
    period: fc.constantFrom(ALL_TIME, { from: at('2020-01-01'), to: at('2020-01-02T12:00') }),
    quoting: fc.constantFrom('double', 'none'),
    decimal: fc.constantFrom('point', 'comma', undefined),
    dateOrder: fc.constantFrom('month-first', undefined),
    spareCells: fc.nat(2),
    header: fc.constantFrom(['name', 'amount', 'when'], ['name', '2020', '2020-01-31']),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(line, { maxLength: 40, size: 'max' }),
      settings,
      async (lines, { allowEmpty, amount, when, columns, period, ...dialect }) => {
        const fields = {
          name: field.text({ allowEmpty }),
          amount: field[amount]({ allowEmpty, ...(amount !== 'unixTime' && { above: 0, words: { TEN: 10 } }) }),
          when: field[when]({ allowEmpty }),
        };
        const selection = dataset({ name: 'mixed', fields }).select(columns, {
          period: columns.find((name) => name === 'when'),
        });
        const layout = layoutFor(selection, {
          ...dialect,
          titles: ['Title,1,2020-01-01'],
        });
        const content = Buffer.from(lines.join('\n'), 'latin1');
        const expected = await gather([(reading) => slowPathAlone(content, layout, reading)], { selection, period });
        expect(await scan(content, layout, { selection, period })).toEqual(expected);
      },
    ),
    fuzzing(300),
  );
});

test('numbers are exactly what Number() gives', async () => {
  const numbers = dataset({ name: 'numbers', fields: { value: field.number() } }).select(['value']);
  const digits = (maxLength) => made([...'0123456789'], maxLength);
  const written = fc.oneof(
    fc
      .tuple(fc.constantFrom('', '-', '0', '+'), digits(18), fc.constantFrom('', '.'), digits(20))
      .map((parts) => parts.join('')),
    fc
      .tuple(fc.bigInt(2n ** 53n - 9n, 10n ** 18n), fc.nat(19))
      .map(([n, point]) => `${String(n).slice(0, point)}.${String(n).slice(point)}`),
    fc
      .tuple(fc.integer({ min: -9, max: 59 }), fc.integer({ min: -4, max: 4 }))
      .map(([power, step]) => (2 ** power * (1 + step * 2 ** -54)).toPrecision(18)),
    fc.integer({ min: 1, max: 1e7 }).map((cents) => String(Math.fround(cents / 100))),
    fc.double({ min: -1e100, max: 1e100, noNaN: true }).map(String),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(
        written.filter((cell) => /\d/.test(cell)),
        { minLength: 300, maxLength: 300 },
      ),
      async (cells) => {
        const { rows } = await scan(cells.join('\n'), layoutFor(numbers), { selection: numbers });
        expect(rows.flat()).toEqual(cells.map(Number));
      },
    ),
    fuzzing(40),
  );
});

test('more distinct texts than a dictionary holds, across many reads, all come out right', async () => {
  const rows = Array.from({ length: 90_000 }, (_, i) => [
    i,
    `key${(i * 7919) % 50_000}`,
    `k${i % 3}`,
    i % 1000 ? '' : 'x"y',
  ]);
  const result = await scan(rows.map((cells) => `${cells.join(',')}\r\n`).join(''), layoutFor(texts), {
    selection: texts,
  });
  expect(result.rows.join('\n') === rows.join('\n')).toBe(true);
  expect(result.lines).toBe(90_000);
});

test('a row with more cells than the index holds is still read', async () => {
  const { rows } = await scan(`1,a,b,c${','.repeat(200_000)}\n2,d,e,f\n`, layoutFor(texts, { spareCells: 200_000 }), {
    selection: texts,
  });
  expect(rows).toEqual([
    [1, 'a', 'b', 'c'],
    [2, 'd', 'e', 'f'],
  ]);
});

describe('a piece of a file', () => {
  const piece = (content, start) => {
    const chunks = chunked(Buffer.from(content), 4);
    const reader = (reading) => readLines(chunks, { name: 'data.csv', layout: layoutFor(texts), start }, reading);
    return gather([reader], { selection: texts }).then(async (result) => ({
      ...result,
      drained: (await chunks.next()).done,
    }));
  };

  test('gives up at an open quote, and drains its stream', async () => {
    expect(await piece('1,a,b,"c\nd"\n2,a,b,c\n', 100)).toMatchObject({
      unsplittable: true,
      rows: [],
      rejects: [],
      drained: true,
    });
  });

  test('gives up on bytes that a cluster may have replaced', async () => {
    expect(await piece('1,caf\ufffd,b,c\n', null)).toMatchObject({ unsplittable: true });
    expect(await piece('1,caf\ufffd,b,c\n', 0)).toMatchObject({
      unsplittable: false,
      rows: [[1, 'caf\ufffd', 'b', 'c']],
    });
  });
});
