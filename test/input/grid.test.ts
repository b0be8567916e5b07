import { dataset, field } from '../../lib/input/dataset.ts';
import { periodOf } from '../../lib/base/calendar.ts';
import { at, read, readEveryWay } from './support.ts';

const fields = { name: field.text(), date: field.date(), value: field.number({ allowEmpty: true }) };
const selection = dataset({ name: 'series', fields, wide: true, furtherColumns: true }).select(
  ['name', 'date', 'value'],
  { period: 'date' },
);
const lines = (...all) => `${all.join('\n')}\n`;
const READINGS = [
  ['Rome, Italy', at('2018-01-12'), 1.5],
  ['Rome, Italy', at('2018-01-13'), 2],
  ['1984', at('2018-01-12'), NaN],
  ['1984', at('2018-01-13'), 4],
];

test.each([
  [
    'long, with no header and a further column',
    lines('"Rome, Italy",01/12/2018,1.5,9', '"Rome, Italy",01/13/2018,2,9', '1984,01/12/2018,,9', '1984,01/13/2018,4'),
  ],
  [
    'long, with a header',
    lines(
      'Date,Value,Name',
      '2018-01-12,1.5,"Rome, Italy"',
      '2018-01-13,2,"Rome, Italy"',
      '2018-01-12,,1984',
      '2018-01-13,4,1984',
    ),
  ],
  ['a row a series', lines('Title,2018-01-12,2018-01-13', '"Rome, Italy",1.5,2', '"1984",,4')],
  [
    'a row a series, from a spreadsheet',
    lines('Views by day;;', 'Exported;2024-01-01', ';12.01.2018;13.01.2018;', 'Rome, Italy;1,5;2;', ';;;', '1984;;4;'),
  ],
  [
    'a row a series, joined by cat',
    lines('Title,1/12/2018,1/13/2018', '"Rome, Italy",1.5,2', 'Title,1/12/2018,1/13/2018', '1984,,4'),
  ],
  ['a row a day', lines('Date,"Rome, Italy","1984"', '2018-01-12,1.5,', '2018-01-13,2,4')],
  ['a row a day, under a title', lines('Views', 'Day\tRome, Italy\t1984', '12/01/2018\t1.5\t', '13/01/2018\t2\t4')],
])('%s', async (_, content) => {
  const result = await readEveryWay(content, { selection });
  expect(result).toMatchObject({ rejects: [], count: 4 });
  expect(result.rows.toSorted()).toEqual(READINGS.toSorted());
});

test('each cell is filtered or rejected on its own, and a short line loses all of its cells', async () => {
  const content = lines('Title,2017-12-31,2018-01-01,2018-01-02', 'A,x,y,3', 'B,1,2');
  const result = await readEveryWay(content, { selection, period: periodOf('2018') });
  expect(result).toMatchObject({ rows: [['A', at('2018-01-02'), 3]], count: 6, filtered: 1 });
  expect(result.rejects.map(({ line, column, text }) => [line, column, text])).toEqual([
    [2, 'value', 'A,2018-01-01,y'],
    [3, null, 'B,2017-12-31'],
    [3, null, 'B,2018-01-01'],
    [3, null, 'B,2018-01-02'],
  ]);
});

test.each([
  [lines('Title,2018-01-01', 'A,1', 'Title,2019-01-01', 'A,2'), /second header/],
  [lines('Date,A,B', '2018-01-01,1,2', 'Date,B,A', '2018-01-02,1,2'), /second header/],
  [lines('date,who,what', '2018-01-01,A,1'), /lacks the series columns name, value/],
  [lines('Title,01/02/2018,01/03/2018', 'A,1,2'), /--date-order/],
])('refuses %j', (content, message) => expect(read(content, { selection })).rejects.toThrow(message));

test.each([
  'A,2018-01-12,20180112\nB,2018-01-12,5\n',
  'A,2018-01-12,\nB,2018-01-12,5\n',
  'A,20180112,1\nB,20180112,5\n',
])('%j is long, though its first line could head a grid', async (content) =>
  expect((await read(content, { selection })).rows.map(([name]) => name)).toEqual(['A', 'B']),
);
