import { Random } from '../../../lib/analyses/generate/random.ts';
import { folderWith, mrpipe } from '../../support/run.ts';

const random = new Random(3);
const START = Date.UTC(2021, 11, 30) / 1000;
const WORDS = { Credit: 1, cas: 2, 'No Charge': 3, DIS: 4, UNK: 5 };
const stamp = (time) => new Date(time * 1000).toISOString().replace('T', ' ').slice(0, 19);
const money = (most) => (random.chance(0.02) ? -1 : 1) * (random.below(100 * most) / 100);

const all = Array.from({ length: 900 }, () => {
  const pickup = START + random.below(4 * 86_400);
  return {
    pickup: stamp(pickup),
    dropoff: stamp(pickup + random.below(7200)),
    passengers: random.pick(['', 0, 1, 1, 2, 5]),
    from: random.pick([-1, 4, 10, 132, 1000]),
    to: 1 + random.below(12),
    payment: random.pick([1, 1, 2, 2, 0, '', ...Object.keys(WORDS)]),
    fare: money(60),
    tip: money(10),
    tolls: money(3),
    total: money(80),
  };
});
const HEADER =
  'tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,PULocationID,DOLocationID,payment_type,' +
  'fare_amount,tip_amount,tolls_amount,total_amount';
const cwd = folderWith({
  'trips.csv': [HEADER, ...all.map(Object.values), ''].join('\n'),
  'zones.csv': 'LocationID,Borough,Zone,service_zone\n1,EWR,Newark,EWR\n2,Queens,Bay,Boro\n2,Bronx,Park,Boro\n',
});

// The jobs, as plainly as they can be written.
const trips = all
  .map((trip) => ({ ...trip, payment: WORDS[trip.payment] ?? trip.payment }))
  .filter(({ payment, fare, tip, tolls, total }) => payment && Math.min(fare, tip, tolls, total) >= 0);
const groups = (rows, keyOf) =>
  [...new Set(rows.map(keyOf))]
    .sort((a, b) => (a < b ? -1 : 1))
    .map((key) => [key, rows.filter((row) => keyOf(row) === key)]);
const largestFirst = (entries) => entries.sort(([, a], [, b]) => b.length - a.length);
const sum = (rows, name) => rows.reduce((total, row) => total + row[name], 0);
const mean = (rows, name) => sum(rows, name) / rows.length;
const deviation = (rows, name) =>
  Math.sqrt(rows.reduce((total, row) => total + (row[name] - mean(rows, name)) ** 2, 0) / rows.length);
// The nudge sends an exact half up, although binary may hold it a little short.
const printed = (value) => (Number.isNaN(value) ? '' : (value + 1e-10).toFixed(4));

const monthlyTips = (rows) =>
  groups(
    rows.filter(({ payment }) => payment === 1),
    ({ dropoff }) => dropoff.slice(0, 7),
  ).map(([month, own]) => [
    month,
    printed((100 * sum(own, 'tip')) / (sum(own, 'total') - sum(own, 'tolls'))),
    own.length,
  ]);

const hourlyProfile = (rows) =>
  groups(rows, ({ pickup }) => pickup.slice(0, 13)).map(([hour, own]) => {
    const shares = groups(own, ({ from }) => from).map(
      ([zone, { length }]) => `"${zone}":${printed((100 * length) / own.length)}`,
    );
    const [[payment]] = largestFirst(groups(own, ({ payment }) => payment));
    return [hour, own.length, printed(mean(own, 'tip')), printed(deviation(own, 'tip')), payment, `{${shares}}`];
  });

const topDestinations = (rows, top, names = {}) =>
  groups(rows, ({ dropoff }) => dropoff.slice(0, 10)).flatMap(([day, ofDay]) =>
    largestFirst(groups(ofDay, ({ to }) => to))
      .slice(0, top)
      .map(([zone, own], index) => {
        const stated = own.filter(({ passengers }) => passengers !== '');
        const measures = [mean(stated, 'passengers'), mean(own, 'fare'), deviation(own, 'fare')].map(printed);
        return [day, index + 1, zone, names[zone] ?? '', own.length, ...measures];
      }),
  );

const in2021 = (time) => trips.filter((trip) => trip[time] < '2022');

test.each([
  ['monthly-tips --reducers 2 --split-size 20k', monthlyTips(trips)],
  ['monthly-tips --to 2021 --engine pipe', monthlyTips(in2021('dropoff'))],
  ['hourly-profile --reducers 2 --split-size 20k', hourlyProfile(trips)],
  ['hourly-profile --to 2021 --engine pipe', hourlyProfile(in2021('pickup'))],
  ['top-destinations --to 2021 --engine pipe', topDestinations(in2021('dropoff'), 5)],
  [
    'top-destinations zones=zones.csv --top 11 --reducers 2 --split-size 20k',
    topDestinations(trips, 11, { 1: 'EWR/Newark', 2: 'Bronx/Park' }),
  ],
])('%s agrees with the reference', (words, rows) => {
  const { status, stdout } = mrpipe(['run', ...`taxi/${words}`.split(' '), 'trips.csv'], { cwd });
  expect(rows).not.toHaveLength(0);
  expect({ status, stdout }).toEqual({ status: 0, stdout: rows.map((row) => `${row.join('\t')}\n`).join('') });
});

test('anomalous trips are filtered, but an unknown word or an empty amount is rejected', () => {
  const rows = ['1,5,1,0,6', '0,5,1,0,6', ',5,1,0,6', '1,5,-1,0,4', 'BARTER,5,1,0,6', '1,5,,0,5'];
  const input = [HEADER, ...rows.map((row) => `2022-01-01 00:00:00,2022-01-01 00:10:00,1,4,4,${row}`)].join('\n');
  const { stdout, stderr } = mrpipe(['run', 'taxi/monthly-tips', '-', '--max-rejects', '2'], { input });
  expect(stdout).toBe('2022-01\t16.6667\t1\n');
  expect(stderr).toContain('6 rows read, 3 filtered, 2 rejected');
});
