import { basename } from 'node:path';
import { ZONE_COUNT } from '../../lib/analyses/taxi/generate-zones.ts';
import type { Case, Contender, Rival } from './case.ts';
import { type DataFolder, describeInput, execute, MRPIPE } from './data-folder.ts';
import { csvTable, peers, sqlCommand, sqlText } from './peers.ts';
import { TAXI_QUERIES, taxiTables, TRIP_TYPES } from './taxi-queries.ts';

type JobName = keyof typeof TAXI_QUERIES;

const TRIPS = 9_000_000;
const JOBS = Object.keys(TAXI_QUERIES) as JobName[];

export const taxiCases: Case[] = [...JOBS.map(onCsv), ...JOBS.map(parquetBesideCsv), ...JOBS.map(parquetBesidePeers)];

function onCsv(job: JobName): Case {
  return {
    name: `taxi/${job}`,
    target: { most: 0.67, of: 'DuckDB' },
    prepare(data, scale) {
      const csv = data.generated('trips', TRIPS * scale);
      const rivals = peersOf(data, job, csv, csvTable(csv, TRIP_TYPES));
      return { input: describeInput(TRIPS * scale, csv), ours: run(data, job, csv), rivals };
    },
  };
}

function parquetBesideCsv(job: JobName): Case {
  return {
    name: `parquet/${job}`,
    target: { most: 2 },
    prepare(data, scale) {
      const csv = data.generated('trips', TRIPS * scale);
      const parquet = asParquet(data, csv);
      const rivals = [{ name: 'ours on CSV', ...run(data, job, csv) }];
      return { input: describeInput(TRIPS * scale, parquet), ours: run(data, job, parquet), rivals };
    },
  };
}

function parquetBesidePeers(job: JobName): Case {
  return {
    name: `parquet-peers/${job}`,
    prepare(data, scale) {
      const parquet = asParquet(data, data.generated('trips', TRIPS * scale));
      const rivals = peersOf(data, job, parquet, `read_parquet(${sqlText(parquet)})`);
      return { input: describeInput(TRIPS * scale, parquet), ours: run(data, job, parquet), rivals };
    },
  };
}

function run(data: DataFolder, job: JobName, trips: string): Contender {
  const zones = job === 'top-destinations' ? [`zones=${data.generated('zones', ZONE_COUNT)}`] : [];
  return { command: [...MRPIPE, 'run', `taxi/${job}`, `trips=${trips}`, ...zones] };
}

function peersOf(data: DataFolder, job: JobName, trips: string, tripTable: string): Rival[] {
  const zones = data.generated('zones', ZONE_COUNT);
  return peers(
    data,
    job,
    job === 'top-destinations' ? [trips, zones] : [trips],
    taxiTables(tripTable, zones) + TAXI_QUERIES[job],
  );
}

/** As DuckDB writes it by default, with snappy. */
function asParquet(data: DataFolder, csv: string): string {
  return data.file(`${basename(csv, '.csv')}.parquet`, (draft) =>
    execute(sqlCommand(data, `COPY (FROM ${csvTable(csv, TRIP_TYPES)}) TO ${sqlText(draft)} (FORMAT parquet)`)),
  );
}
