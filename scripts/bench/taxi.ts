import { basename } from 'node:path';
import { ZONE_COUNT } from '../../lib/analyses/taxi/generate-zones.ts';
import type { Case, Contender } from './case.ts';
import { type DataFolder, describeInput, execute, MRPIPE } from './data-folder.ts';
import { csvTable, duckdb, sqlCommand, sqlText } from './duckdb.ts';
import { TAXI_QUERIES, taxiTables, TRIP_TYPES } from './taxi-queries.ts';

type JobName = keyof typeof TAXI_QUERIES;

const TRIPS = 9_000_000;
const JOBS = Object.keys(TAXI_QUERIES) as JobName[];

export const taxiCases: Case[] = [...JOBS.map(onCsv), ...JOBS.map(parquetBesideCsv), ...JOBS.map(parquetBesideDuckdb)];

function onCsv(job: JobName): Case {
  return {
    name: `taxi/${job}`,
    target: 0.67,
    prepare(data, scale) {
      const csv = data.generated('trips', TRIPS * scale);
      const rival = duckdb(data, queryOf(data, job, csvTable(csv, TRIP_TYPES)));
      return { input: describeInput(TRIPS * scale, csv), ours: run(data, job, csv), rival };
    },
  };
}

function parquetBesideCsv(job: JobName): Case {
  return {
    name: `parquet/${job}`,
    target: 2,
    prepare(data, scale) {
      const csv = data.generated('trips', TRIPS * scale);
      const parquet = asParquet(data, csv);
      const rival = { name: 'ours on CSV', ...run(data, job, csv) };
      return { input: describeInput(TRIPS * scale, parquet), ours: run(data, job, parquet), rival };
    },
  };
}

function parquetBesideDuckdb(job: JobName): Case {
  return {
    name: `parquet-duckdb/${job}`,
    prepare(data, scale) {
      const parquet = asParquet(data, data.generated('trips', TRIPS * scale));
      const rival = duckdb(data, queryOf(data, job, `read_parquet(${sqlText(parquet)})`));
      return { input: describeInput(TRIPS * scale, parquet), ours: run(data, job, parquet), rival };
    },
  };
}

function run(data: DataFolder, job: JobName, trips: string): Contender {
  const zones = job === 'top-destinations' ? [`zones=${data.generated('zones', ZONE_COUNT)}`] : [];
  return { command: [...MRPIPE, 'run', `taxi/${job}`, `trips=${trips}`, ...zones] };
}

function queryOf(data: DataFolder, job: JobName, tripTable: string): string {
  return taxiTables(tripTable, data.generated('zones', ZONE_COUNT)) + TAXI_QUERIES[job];
}

/** As DuckDB writes it by default, with snappy. */
function asParquet(data: DataFolder, csv: string): string {
  return data.file(`${basename(csv, '.csv')}.parquet`, (draft) =>
    execute(sqlCommand(data, `COPY (FROM ${csvTable(csv, TRIP_TYPES)}) TO ${sqlText(draft)} (FORMAT parquet)`)),
  );
}
