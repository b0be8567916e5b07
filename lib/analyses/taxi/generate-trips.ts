import { DAY, hourOf, timeOf } from '../../base/calendar.ts';
import type { Generator } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { permutation, Random, weighted } from '../generate/random.ts';
import { ZONE_COUNT } from './generate-zones.ts';

/** With the faults of TLC's own files: refunds, payment type 0 with empty cells, and meters set to the wrong year. */
export const trips: Generator = {
  summary: 'yellow taxi trips from January 2022 on, 3 million a month',
  defaultRows: 100_000,
  *write({ rows, seed }) {
    const random = new Random(seed);
    const zones = zonesByDemand(seed);
    const days = Math.max(FEWEST_DAYS, Math.round(rows / TRIPS_A_DAY));
    const csv = new CsvWriter(HEADER);
    for (let row = 0; row < rows; row++) {
      const progress = (row / rows) * days;
      const day = Math.floor(progress);
      // Trips come in order of the hour, and in no order within it.
      const hour = HOURS[Math.floor((progress - day) * HOURS.length)];
      const start = random.chance(0.00002) ? RESET_METER : FIRST_DAY + day * DAY;
      writeTrip(csv, random, start + hour * 3600 + random.below(3600), zones);
      if (csv.isFull) yield csv.take();
    }
    yield csv.take();
  },
};

const HEADER =
  'VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,trip_distance,RatecodeID,store_and_fwd_flag,' +
  'PULocationID,DOLocationID,payment_type,fare_amount,extra,mta_tax,tip_amount,tolls_amount,improvement_surcharge,' +
  'total_amount,congestion_surcharge,airport_fee';
const TRIPS_A_DAY = 100_000;
const FEWEST_DAYS = 3;
const FIRST_DAY = timeOf(2022, 1, 1);
const RESET_METER = timeOf(2009, 1, 1);
const [UNRECORDED, CARD] = [0, 1];

const byPosition = (weights: number[]): number[] => weighted([...weights.entries()]);
const HOURS = byPosition([5, 3, 2, 2, 1, 1, 3, 6, 8, 9, 10, 10, 11, 12, 13, 14, 13, 14, 15, 13, 10, 10, 9, 7]);
const PASSENGERS = byPosition([2, 74, 14, 4, 2, 2, 2]);
const PAYMENTS = byPosition([6, 151, 41, 1, 1]);
const TIP_RATES = [0, 0.1, 0.15, 0.2, 0.2, 0.2, 0.2, 0.25, 0.3];
const pad = (value: number): string => String(value).padStart(2, '0');
const PAST_THE_HOUR = Array.from({ length: 3600 }, (_, second) => `:${pad((second / 60) | 0)}:${pad(second % 60)}`);

function zonesByDemand(seed: number): number[] {
  const order = permutation(ZONE_COUNT, seed);
  const demand = (rank: number): number => Math.ceil(1500 * Math.exp(-rank / 22));
  return weighted(Array.from({ length: ZONE_COUNT }, (_, rank) => [order(rank) + 1, demand(rank)]));
}

function writeTrip(csv: CsvWriter, random: Random, pickup: number, zones: number[]): void {
  const miles = Math.exp(0.6 + 0.9 * random.normal());
  const dropoff = pickup + Math.round(90 + miles * (150 + 200 * random.next()));
  const payment = random.pick(PAYMENTS);
  const fare = 2.5 + Math.round(miles * 5 + (dropoff - pickup) / 200) / 2;
  const extra = random.below(3) / 2;
  const tolls = miles > 7 && random.chance(0.7) ? 6.55 : 0;
  const congestion = random.chance(0.92) ? 2.5 : 0;
  const airport = miles > 9 && random.chance(0.6) ? 1.25 : 0;
  const due = fare + extra + 0.5 + tolls + 0.3 + congestion + airport;
  const tip = payment <= CARD ? Math.round(due * random.pick(TIP_RATES) * 100) / 100 : 0;
  const sign = payment > CARD && random.chance(0.025) ? -1 : 1;

  csv.integer(random.chance(0.3) ? 1 : 2);
  csv.ascii(hourOf(pickup), PAST_THE_HOUR[pickup % 3600]).ascii(hourOf(dropoff), PAST_THE_HOUR[dropoff % 3600]);
  if (payment === UNRECORDED) csv.ascii('').trimmed(miles, 2).ascii('').ascii('');
  else csv.integer(random.pick(PASSENGERS)).trimmed(miles, 2).integer(1).ascii('N');
  csv.integer(random.pick(zones)).integer(random.pick(zones)).integer(payment);
  for (const amount of [fare, extra, 0.5, tip, tolls, 0.3, due + tip]) csv.trimmed(sign * amount, 2);
  if (payment === UNRECORDED) csv.ascii('').ascii('');
  else csv.trimmed(sign * congestion, 2).trimmed(sign * airport, 2);
  csv.endRow();
}
