import { JOBS, recipeFor } from '../../lib/analyses/catalog.ts';
import { withoutOutlyingDates } from '../../lib/analyses/taxi/charts.ts';
import { heatMap, lines } from '../../lib/results/charts/shapes.ts';
import { digestOf } from '../../lib/results/digest.ts';
import { openResult } from '../../lib/results/folder.ts';
import { shapeOf } from '../../lib/script/result-columns.ts';
import { SAMPLES, sampleFolder } from './samples.ts';
import { manifestOf, outputFolder } from './support.ts';

const digest = async (folder, maxRows = 100) => digestOf(await openResult(folder), maxRows, recipeFor);
const chartsOf = async (folder) => (await digest(folder)).charts;
const drawn = ({ kind, axis, values, series }) => [
  kind,
  axis.labels,
  values ?? Object.fromEntries(series.map((one) => [one.name, one.values])),
];

describe('a built-in job', () => {
  test.each([
    ['stocks/top-growth', 0, ['ranking', ['AAA', 'BBB'], [120, -5]]],
    ['stocks/sector-trends', 0, ['lines', ['2016', '2017'], { ENERGY: [5, -3], 'N/A': [null, 8] }]],
    ['stocks/trend-pairs', 0, ['ranking', ['2016 +2%, 2017 -1%', '2016 +1%'], [2, 1]]],
    [
      'stocks/trend-pairs',
      1,
      ['heat-map', ['ENERGY', 'FINANCE', 'N/A'], expect.objectContaining({ 'N/A': [2, 1, null] })],
    ],
    ['stocks/trend-groups', 0, ['ranking', ['2016 +1%', '2016 -4%'], [3, 2]]],
    ['reviews/monthly-top', 0, ['ranking', ['Q', 'P'], [2, 1]]],
    [
      'reviews/monthly-top',
      1,
      ['lines', ['2010-01', '2010-02'], { 'First place': [5, 4], 'Last place listed': [4.5, 4] }],
    ],
    ['reviews/user-favorites', 1, ['columns', ['3', '4', '5'], [1, 0, 2]]],
    ['reviews/similar-users', 0, ['ranking', ['U & W', 'U & V'], [3, 1]]],
    ['taxi/monthly-tips', 0, ['columns', ['2022-01', '2022-02', '2022-03'], [15.5, null, 16]]],
    [
      'taxi/top-destinations',
      0,
      ['heat-map', ['2022-01-01', '2022-01-02'], { 'Zone 7': [60, 80], '#4 Corona': [90, null] }],
    ],
    ['series/align', 0, ['lines', ['2016-01-01', '2016-01-04', '2016-01-05'], { A: [1, 2, 3], B: [2.5, 2, 1] }]],
    ['series/similarity', 0, ['ranking', ['A: Ice + Sea', 'B: Ice + Sun'], [0.990000001, 0.98]]],
  ])('%s draws chart %d from its rows', async (job, index, expected) => {
    expect(drawn((await chartsOf(sampleFolder(job)))[index])).toEqual(expected);
  });

  test('has the columns that its sample here has', () => {
    const written = (job) =>
      shapeOf(job)
        .columns.map(({ name, type }) => `${name}:${type}`)
        .join(' ');
    const sampled = Object.entries(SAMPLES).map(([name, [columns]]) => [name, columns]);
    expect(Object.fromEntries(JOBS.map((job) => [job.name, written(job)]))).toEqual(Object.fromEntries(sampled));
  });

  test('hourly shares and tips are weighted by trips', async () => {
    const [zones, , tips] = await chartsOf(sampleFolder('taxi/hourly-profile'));
    // At 07:00, zone 4 has 30 + 2 of 40 trips, and the tips are 30 × 1 + 10 × 5.
    expect(zones.series.map(({ name, values }) => [name, values[7], values[8]])).toEqual([
      ['Zone 4', 80, null],
      ['Zone 132', 20, null],
    ]);
    expect(tips.values[7]).toBe(2);
  });

  test.each(Object.keys(SAMPLES))('%s has no chart when it has no rows', async (job) => {
    expect(await digest(sampleFolder(job, ''))).toEqual({ charts: [], rows: [], totalRows: 0, notes: [] });
  });

  test('one huge outlier turns bars into dots on a log scale', async () => {
    const rows = [2629529, 900, 800].map((growth, i) => `${i + 1}\tT${i}\t${growth}\t1\t1\t1\n`).join('');
    expect((await chartsOf(sampleFolder('stocks/top-growth', rows)))[0].scale).toBe('log');
  });
});

describe("a user's job", () => {
  const firstChart = async (columns, order, rows, more?) =>
    (await chartsOf(outputFolder(manifestOf(columns, order, more), rows)))[0];

  test('gets its largest numbers', async () => {
    const chart = await firstChart('word:text count:integer', 'word', 'a\t1\nb\t\nc\t7\n');
    expect(drawn(chart)).toEqual(['ranking', ['c', 'a'], [7, 1]]);
  });

  test('gets a line for each name, if it has dates', async () => {
    const rows = '2020-01-01\tx\t1\n2020-01-01\ty\t2\n2020-01-02\tx\t3\n';
    const chart = await firstChart('day:date city:text rain:decimal', 'day city', rows);
    expect(drawn(chart)).toEqual(['lines', ['2020-01-01', '2020-01-02'], { x: [1, 3], y: [2, null] }]);
  });

  test('gets bars if it has only one date', async () => {
    const chart = await firstChart(
      'day:date city:text rain:decimal',
      'day city',
      '2020-01-01\tx\t1\n2020-01-01\ty\t2\n',
    );
    expect(drawn(chart)).toEqual(['ranking', ['y', 'x'], [2, 1]]);
  });

  test('gets its commonest values if it has no numbers, and no chart if none repeats', async () => {
    expect(drawn(await firstChart('a:text b:text', '', 'x\t1\ny\t1\ny\t2\n'))).toEqual(['ranking', ['y', 'x'], [2, 1]]);
    expect(await firstChart('a:text', '', 'x\ny\n')).toBeUndefined();
  });

  test("may have a built-in job's name", async () => {
    const chart = await firstChart('word:text count:integer', 'word', 'a\t1\n', { job: 'series/align' });
    expect(chart.title).toBe('count by word');
  });
});

test('charts come from every row, and the table says what it lacks', async () => {
  const rows = Array.from({ length: 500 }, (_, n) => `${n === 0 ? 'w'.repeat(5000) : n}\t${n}\n`).join('');
  const found = await digest(outputFolder(manifestOf('word:text count:integer'), rows), 10);
  expect(found.charts[0].values[0]).toBe(499);
  expect(found.charts[0].notes).toEqual(['The top 20 of 500 rows.']);
  expect([found.rows.length, found.rows[0][0].length, found.totalRows]).toEqual([10, 1001, 500]);
  expect(found.notes.join(' ')).toMatch(/first 10 of 500 rows\. Cells are cut/);
});

test('stray dates are left out and named, and a quiet day among busy ones stays', () => {
  const trips = {
    '2009-01-01': 1,
    '2022-12-09': 2,
    '2023-01-01': 900,
    '2023-01-02': 3,
    '2023-01-03': 800,
    '2023-01-04': 4,
  };
  expect(withoutOutlyingDates(new Map(Object.entries(trips)), 'day')).toEqual({
    kept: ['2023-01-01', '2023-01-02', '2023-01-03'],
    notes: ['Left out for having very few trips: 3 days (2009-01-01, 2022-12-09, 2023-01-04).'],
  });
});

describe('scales', () => {
  const heading = { title: '', measure: { name: '' } };
  const axisFor = (values) => ({ name: '', labels: values.map(String) });
  const lineOf = (values, times?) => lines(heading, axisFor(values), [{ name: '', values }], times);

  test('a line keeps a plain scale unless outliers would flatten it', () => {
    expect(lineOf([-5, 0, 5, 10, 15])).toMatchObject({ scale: 'linear', notes: [] });
    expect(lineOf([1, 2, 3, 4, 9000]).scale).toBe('log');
    expect(lineOf([-5, 0, 5, 10, 9000])).toMatchObject({
      range: [-5, 11],
      notes: ['The scale is cut short of 1 value.'],
    });
  });

  test('a line breaks where there are no rows for a long time', () => {
    expect(lineOf([1, 2, 3, 4], [0, 100, 101, 102]).series[0].values).toEqual([1, null, 2, 3, 4]);
  });

  test("a heat map's colours stop short of a lone peak", () => {
    const values = [...new Array(40).fill(3), 90];
    expect(heatMap(heading, axisFor(values), '', [{ name: '', values }]).ceiling).toBe(3);
  });
});
