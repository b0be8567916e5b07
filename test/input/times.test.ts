import fc from 'fast-check';
import { cellReader, Problem } from '../../lib/input/cells/cell.ts';
import { loadReaders } from '../../lib/input/cells/load.ts';
import { field } from '../../lib/input/dataset.ts';
import { fuzzing } from '../support/fuzz.ts';
import { allOf, at, readEveryWay } from './support.ts';

const { date, dateTime } = field;
const timeIn = (cell, value) => {
  const time = cellReader(value, {})(cell);
  return time instanceof Problem ? undefined : time;
};

beforeAll(() => loadReaders({ any: date({ format: '%Y', zone: 'UTC' }) }));

test.each([
  ['10/Oct/2024:13:55:36 +0200', '11:55:36'],
  ['[10/Oct/2024:13:55:36 -0530]', '19:25:36'],
  ['10/Oct/2024:13:55:36', '13:55:36'],
  ['Thu Oct 10 13:55:36 +0000 2024', '13:55:36'],
  ['Thu Oct 10 13:55:36 CEST 2024', '11:55:36'],
  ['Thu Oct 10 01:55:36 PM UTC 2024', '13:55:36'],
  ['Thu Oct 10 13:55:36 2024', '13:55:36'],
  ['Thu Oct 10 13:55:36 2024 +0100', '12:55:36'],
  ['Thu 10 Oct 13:55:36 BST 2024', undefined],
  ['Thu, 10 Oct 2024 13:55:36 GMT', '13:55:36'],
  ['Thu, 10 Oct 2024 13:55:36 -0700 (PDT)', '20:55:36'],
  ['10 Oct 2024 13:55:36 EDT', '17:55:36'],
])('%s needs no format, and in UTC is at %s', async (cell, inUtc) => {
  const selection = allOf({ written: dateTime(), day: date() });
  const { rows } = await readEveryWay(`"${cell}","${cell}"\n`, { selection });
  expect(rows).toEqual([[at('2024-10-10T13:55:36'), at('2024-10-10')]]);
  expect(timeIn(cell, dateTime({ zone: 'UTC' }))).toBe(inUtc && at(`2024-10-10T${inUtc}`));
});

test.each([
  ['%d/%m/%y', '1/2/24', '2024-02-01'],
  ['%Y%m%d%H%M%S', '20240131235958', '2024-01-31T23:59:58'],
  ['%a %b %e %H:%M:%S.%f %Y', 'thu OCT  3 01:02:03.999999 2024', '2024-10-03T01:02:03'],
  ['%I%p, %B %d, %Y', '12am, Sept 3, 2024', '2024-09-03'],
  ['[%Y-%j] 100%%', '[2024-366] 100%', '2024-12-31'],
  ['%Y-%m', '2024-03', '2024-03-01'],
  ['%b %d %H:%M', 'Mar 3 10:00', '1900-03-03T10:00'],
  ['%Y-%m-%dT%H:%M%z', '2024-03-01T10:00+05:30', '2024-03-01T10:00'],
  ['%Y%m%d', '2024111', undefined],
  ['%Y-%j', '2023-366', undefined],
  ['%Y-%j', '2023-000', undefined],
  ['%d.%m.%Y', '31.02.2024', undefined],
  ['%d.%m.%Y', '01x02x2024', undefined],
  ['%d.%m.%Y', '01.02.2024 10:00', undefined],
  ['%d.%m.%Y', '2024-02-01', undefined],
  ['%d.%m.%Y', '@86400', undefined],
  ['%Y %I %p', '2024 13 PM', undefined],
  ['%Y %m %b', '2024 01 Feb', undefined],
])('the format %s reads %s as %s', (format, cell, time) => {
  expect(timeIn(cell, dateTime({ format }))).toBe(time && at(time));
});

test('a word after a time is no zone unless it is in capitals', () => {
  expect(timeIn('10 Oct 2024 1:55 nachm', dateTime())).toBeUndefined();
});

test('a format leaves no doubt, even of a cell that the usual reader would take otherwise', async () => {
  const selection = allOf({ day: date({ format: '%Y-%d-%m' }), other: date({ format: '%d/%m/%Y', allowEmpty: true }) });
  const rows = [
    [at('2024-02-01'), at('2024-02-01')],
    [at('2024-02-01'), NaN],
  ];
  expect((await readEveryWay('day,other\n2024-01-02,01/02/2024\n2024-01-02,NA\n', { selection })).rows).toEqual(rows);
  const json = '{"day":"2024-01-02","other":"01/02/2024"}\n{"day":"2024-01-02"}\n';
  expect((await readEveryWay(json, { selection })).rows).toEqual(rows);
});

const partsIn = (timeZone, time) => {
  const two = '2-digit';
  const clock = {
    timeZone,
    year: 'numeric',
    month: two,
    day: two,
    hour: two,
    minute: two,
    second: two,
    hourCycle: 'h23',
  };
  return Object.fromEntries(
    new Intl.DateTimeFormat('en-US', clock).formatToParts(time * 1000).map(({ type, value }) => [type, value]),
  );
};
const times = fc.integer({ min: at('1969-01-02'), max: at('2068-12-30') });

test('a format reads back any time that was printed by it', () => {
  const named = (time, part) => new Date(time * 1000).toLocaleDateString('en-US', { ...part, timeZone: 'UTC' });
  const print = (time, format) => {
    const { year, month, day, hour, minute, second } = partsIn('UTC', time);
    const printed = {
      Y: year,
      y: year.slice(2),
      m: month,
      b: named(time, { month: 'short' }),
      B: named(time, { month: 'long' }),
      d: day,
      e: day.replace(/^0/, ' '),
      j: `${Math.floor((time - at(`${year}-01-01`)) / 86_400) + 1}`.padStart(3, '0'),
      a: named(time, { weekday: 'short' }),
      A: named(time, { weekday: 'long' }),
      H: hour,
      I: `${hour % 12 || 12}`.padStart(2, '0'),
      p: hour < 12 ? 'AM' : 'PM',
      M: minute,
      S: second,
      z: '+0000',
      '%': '%',
    };
    return format.replace(/%(.)/g, (_, letter) => printed[letter]);
  };
  const choices = [
    ['%Y', '%y'],
    ['%m %d', '%b%d', '%e%B', '%j'],
    ['%H', '%I%p'],
    ['%M'],
    ['%S'],
    ['', '%a', '%A'],
    ['', '%z.'],
  ];
  const formats = fc
    .tuple(
      ...choices.map((each) =>
        fc.tuple(fc.constantFrom(...each), fc.constantFrom('', ' ', '/', '.', '%%', '(', '\\', ' at ')),
      ),
    )
    .chain((pieces) => fc.shuffledSubarray(pieces, { minLength: pieces.length }))
    .map((pieces) => pieces.flat().join(''));
  fc.assert(
    fc.property(
      times,
      formats,
      (time, format) => void expect(timeIn(print(time, format), dateTime({ format }))).toBe(time),
    ),
    fuzzing(200),
  );
});

test('no text makes a reader of times throw, or give what is no time', () => {
  const pieces = [
    '10',
    '/',
    'Oct',
    '2024',
    ':',
    '13:55:36',
    ' ',
    '+0200',
    'Thu',
    ',',
    'PM',
    '[',
    ']',
    '(x)',
    '99',
    'CEST',
    '.5',
    '0001',
    '\n',
  ];
  const sample = fc.constantFrom(
    '10/Oct/2024:13:55:36 +0200',
    'Thu Oct 10 13:55:36 +0000 2024',
    'Thu, 1 Jan 0001 00:55 +0100',
  );
  const cells = fc.tuple(sample, fc.nat(30), fc.nat(8), fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 }));
  const fields = [dateTime(), date({ zone: 'UTC' }), dateTime({ format: '%d/%b/%Y:%H:%M:%S %z', zone: 'UTC' })];
  fc.assert(
    fc.property(cells, ([good, place, cut, added]) => {
      for (const each of fields) {
        const time = timeIn(good.slice(0, place) + added + good.slice(place + cut), each);
        if (time !== undefined) expect(Number.isInteger(time) && time >= at('0001-01-01') && time < 2.6e11).toBe(true);
      }
    }),
    fuzzing(1000),
  );
});

test('a zone gives what its clocks showed', () => {
  const zones = fc.constantFrom('UTC', 'Europe/Oslo', 'America/St_Johns', 'Australia/Lord_Howe', 'Africa/Monrovia');
  fc.assert(
    fc.property(times, zones, fc.constantFrom('Z', '+05:30', '-11:00'), (written, zone, offset) => {
      const cell = new Date(written * 1000).toISOString().replace('Z', offset);
      const { year, month, day, hour, minute, second } = partsIn(zone, Date.parse(cell) / 1000);
      expect(timeIn(cell, dateTime({ zone }))).toBe(at(`${year}-${month}-${day}T${hour}:${minute}:${second}`));
      expect(timeIn(cell, date({ zone }))).toBe(at(`${year}-${month}-${day}`));
    }),
    fuzzing(60),
  );
});

test('a zone leaves a time with no offset alone, applies before the period, and needs no warning', async () => {
  const { dataset } = allOf({ at: dateTime({ zone: 'Europe/Oslo' }) });
  const options = {
    selection: { dataset, columns: ['at'], period: 'at' },
    period: { from: at('2024-10-27'), to: Infinity },
  };
  const cells = ['2024-10-26T22:30:00Z', '2024-10-26 22:30:00', '2024-10-27T00:59:59Z', '2024-10-27T02:00:00+01:00'];
  expect(await readEveryWay(`at\n${cells.join('\n')}\n`, options)).toMatchObject({
    rows: [[at('2024-10-27T00:30')], [at('2024-10-27T02:59:59')], [at('2024-10-27T02:00')]],
    filtered: 1,
    warnings: [],
  });
});
