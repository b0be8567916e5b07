import type { Case, Contest } from './case.ts';
import { type DataFolder, describeInput, execute, MRPIPE } from './data-folder.ts';
import { peers } from './peers.ts';
import { STOCK_QUERIES, stockTables } from './stock-queries.ts';

type JobName = keyof typeof STOCK_QUERIES;

const PRICES = 21_000_000;
const FEWER_PRICES = 10_000_000;
const COMPANIES = 6460;
const JOBS = Object.keys(STOCK_QUERIES) as JobName[];

export const stockCases: Case[] = [
  ...JOBS.map((job) => ({
    name: `stocks/${job}`,
    target: job === 'top-growth' ? { most: 0.8, of: 'Polars' } : { most: 0.67, of: 'DuckDB' },
    prepare: besidePeers(job),
  })),
  ...JOBS.map((job) => ({
    name: `shuffled/${job}`,
    target: { most: 1, of: 'DuckDB' },
    prepare: besidePeers(job, { shuffle: true }),
  })),
  {
    name: 'shuffled-10m/top-growth',
    target: { most: 1.2, of: 'Polars' },
    prepare(data, scale) {
      // The start of the larger file has as many tickers as the whole of it.
      const whole = data.generated('prices', PRICES * scale, { shuffle: true });
      const rows = FEWER_PRICES * scale;
      const prices = data.file(`prices-${rows}-of-many-tickers.csv`, (draft) =>
        execute(['sh', '-c', 'head -n "$0" "$1" > "$2"', `${rows + 1}`, whole, draft]),
      );
      return contestOf(data, 'top-growth', prices, rows, 'local');
    },
  },
];

export const engineCases: Case[] = [
  { name: 'pipe/top-growth', prepare: besidePeers('top-growth', { engine: 'pipe' }) },
  {
    name: 'hadoop/top-growth',
    unavailable: () => (process.env.HADOOP_HOME ? undefined : 'HADOOP_HOME is not set'),
    prepare: besidePeers('top-growth', { engine: 'hadoop' }),
  },
];

export const startUp: Case = {
  name: 'start-up/top-growth',
  sizes: ['full'],
  target: { most: 5 },
  prepare(data) {
    const prices = data.generated('prices', 1000);
    return {
      input: describeInput(1000, prices),
      ours: { command: [...MRPIPE, 'run', 'stocks/top-growth', prices] },
      rivals: [{ name: '`node -e 0`', command: [process.execPath, '-e', '0'] }],
      timeOnly: true,
    };
  },
};

function besidePeers(job: JobName, { shuffle = false, engine = 'local' } = {}): Case['prepare'] {
  return (data, scale) =>
    contestOf(data, job, data.generated('prices', PRICES * scale, { shuffle }), PRICES * scale, engine);
}

function contestOf(data: DataFolder, job: JobName, prices: string, rows: number, engine: string): Contest {
  const companies = data.generated('companies', COMPANIES);
  const listed = job === 'top-growth' ? [] : [companies];
  const inputs = [`prices=${prices}`, ...listed.map((path) => `companies=${path}`)];
  return {
    input: describeInput(rows, prices),
    ours: { command: [...MRPIPE, 'run', `stocks/${job}`, ...inputs, '--engine', engine] },
    rivals: peers(data, job, [prices, ...listed], stockTables(prices, companies) + STOCK_QUERIES[job]),
  };
}
