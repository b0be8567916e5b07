import type { Case } from './case.ts';
import { describeInput, MRPIPE } from './data-folder.ts';
import { duckdb } from './duckdb.ts';
import { STOCK_QUERIES, stockTables } from './stock-queries.ts';

type JobName = keyof typeof STOCK_QUERIES;

const PRICES = 21_000_000;
const COMPANIES = 6460;
const JOBS = Object.keys(STOCK_QUERIES) as JobName[];

export const stockCases: Case[] = [
  ...JOBS.map((job) => ({ name: `stocks/${job}`, target: 0.67, prepare: besideDuckdb(job) })),
  ...JOBS.map((job) => ({ name: `shuffled/${job}`, target: 1, prepare: besideDuckdb(job, { shuffle: true }) })),
];

export const engineCases: Case[] = [
  { name: 'pipe/top-growth', prepare: besideDuckdb('top-growth', { engine: 'pipe' }) },
  {
    name: 'hadoop/top-growth',
    unavailable: () => (process.env.HADOOP_HOME ? undefined : 'HADOOP_HOME is not set'),
    prepare: besideDuckdb('top-growth', { engine: 'hadoop' }),
  },
];

export const startUp: Case = {
  name: 'start-up/top-growth',
  sizes: ['full'],
  target: 10,
  prepare(data) {
    const prices = data.generated('prices', 1000);
    return {
      input: describeInput(1000, prices),
      ours: { command: [...MRPIPE, 'run', 'stocks/top-growth', prices] },
      rival: { name: '`node -e 0`', command: [process.execPath, '-e', '0'] },
      timeOnly: true,
    };
  },
};

function besideDuckdb(job: JobName, { shuffle = false, engine = 'local' } = {}): Case['prepare'] {
  return (data, scale) => {
    const prices = data.generated('prices', PRICES * scale, { shuffle });
    const companies = data.generated('companies', COMPANIES);
    const inputs = [`prices=${prices}`, ...(job === 'top-growth' ? [] : [`companies=${companies}`])];
    return {
      input: describeInput(PRICES * scale, prices),
      ours: { command: [...MRPIPE, 'run', `stocks/${job}`, ...inputs, '--engine', engine] },
      rival: duckdb(data, stockTables(prices, companies) + STOCK_QUERIES[job]),
    };
  };
}
