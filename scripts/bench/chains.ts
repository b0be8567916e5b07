import { join } from 'node:path';
import { inventName, permutation, Random } from '../../lib/analyses/generate/random.ts';
import { withCommas } from '../../lib/base/numbers.ts';
import type { Case, Contest } from './case.ts';
import { type DataFolder, describeInput, describeSize, MRPIPE } from './data-folder.ts';
import { csvTable, measure, peers, pyspark, sqlText } from './peers.ts';
import { inventLines } from './word-count.ts';

// Jobs as a user writes them: the plain chains in jobs/.

const [WORDS, VOCABULARY, EVENTS, ORDERS, USERS] = [30_000_000, 200_000, 2_500_000, 6_000_000, 1_000_000];
const COUNTRIES = 'AR AU BR CA CN DE EG ES FR GB GH ID IN IT JP KE KR MX NG NO PE PL TR US VN'.split(' ');
const TYPES = ['view', 'click', 'search', 'cart', 'buy', 'login'];

export const chainCases: Case[] = [
  {
    name: 'chain/word-count',
    target: { most: 1, of: 'DuckDB' },
    prepare(data, scale) {
      const text = wordsFile(data, scale);
      const lines = `read_csv(${sqlText(text)}, auto_detect = false, header = false, delim = '\x01', columns = {line: TEXT})`;
      const words = `SELECT unnest(regexp_extract_all(lower(line), '\\p{L}+')) AS word FROM ${lines}`;
      return {
        input: `${withCommas(WORDS * scale)} words, ${describeSize(text)}`,
        ours: run('word-count', text),
        rivals: peers(data, 'word-count', [text], `SELECT word, count(*) FROM (${words}) GROUP BY word ORDER BY word`),
      };
    },
  },
  {
    name: 'chain/json-events',
    target: { most: 1, of: 'DuckDB' },
    prepare(data, scale) {
      const events = data.lines(`events-${EVENTS * scale}.jsonl`, eventLines(EVENTS * scale));
      const columns = `{type: 'TEXT', ms: 'BIGINT', "user": 'STRUCT(geo STRUCT(country TEXT))'}`;
      const query = `
        SELECT "user".geo.country, type, count(*), sum(ms)
        FROM read_json(${sqlText(events)}, format = 'newline_delimited', columns = ${columns}) GROUP BY ALL ORDER BY 1, 2`;
      return {
        input: describeInput(EVENTS * scale, events),
        ours: run('json-events', events),
        rivals: peers(data, 'json-events', [events], query),
      };
    },
  },
  {
    // These two are what a user of a streaming toolkit would otherwise pick.
    name: 'toolkits/word-count',
    prepare(data, scale) {
      const text = wordsFile(data, scale);
      const mrjob = [data.python('mrjob', 'setuptools'), join(import.meta.dirname, 'mrjob-word-count.py')];
      return {
        input: `${withCommas(WORDS * scale)} words, ${describeSize(text)}`,
        ours: run('word-count', text),
        rivals: [
          pyspark(data, 'word-count', text),
          {
            name: 'mrjob',
            command: [...mrjob, '--runner', 'local', '--quiet', '--output-dir', 'counts', text],
            answer: 'LC_ALL=C sort counts/part-*',
          },
        ],
      };
    },
  },
  {
    name: 'start-up/chain',
    sizes: ['full'],
    target: { most: 7 },
    prepare: (data) => ({
      input: 'one line',
      ours: run('word-count', data.lines('one-line.txt', ['To be, or not to be'])),
      rivals: [{ name: '`node -e 0`', command: [process.execPath, '-e', '0'] }],
      timeOnly: true,
    }),
  },
  { name: 'chain/join', target: { most: 1.5, of: 'DuckDB' }, prepare: joinContest },
  // This shuffle is far past the memory that sorts it.
  { name: 'chain/join-tenfold', sizes: ['full'], prepare: (data) => ({ ...joinContest(data, 10), rivals: [] }) },
];

function run(job: string, ...inputs: string[]): Contest['ours'] {
  return { command: [...MRPIPE, 'run', join(import.meta.dirname, 'jobs', `${job}.ts`), ...inputs] };
}

function wordsFile(data: DataFolder, scale: number): string {
  return data.lines(`words-${WORDS * scale}-of-${VOCABULARY}.txt`, inventLines(WORDS * scale, VOCABULARY));
}

function joinContest(data: DataFolder, scale: number): Contest {
  const orders = data.lines(`orders-${ORDERS * scale}.csv`, orderLines(ORDERS * scale, USERS * scale));
  const users = data.lines(`users-${USERS * scale}.csv`, userLines(USERS * scale));
  const query = `
    SELECT country, count(*), ${measure('sum(amount)')}
    FROM ${csvTable(orders, { order_id: 'BIGINT', user_id: 'BIGINT', amount: 'DOUBLE' })}
    JOIN ${csvTable(users, { user_id: 'BIGINT', name: 'TEXT', country: 'TEXT' })} USING (user_id)
    GROUP BY country ORDER BY country`;
  return {
    input: `${withCommas(ORDERS * scale)} orders (${describeSize(orders)}), ${withCommas(USERS * scale)} users`,
    ours: run('join', orders, `users=${users}`),
    rivals: peers(data, 'join', [orders, users], query),
  };
}

function* eventLines(count: number): Generator<string> {
  const random = new Random(1);
  for (let id = 1; id <= count; id++) {
    const geo = { country: random.pick(COUNTRIES), lat: random.below(18_000) / 100 - 90, lon: random.below(360) - 180 };
    yield JSON.stringify({
      id,
      at: new Date(Date.UTC(2024, 0, 1) + 10_000 * id).toISOString(),
      type: random.pick(TYPES),
      user: { id: `u${random.below(USERS)}`, geo },
      page: { path: `/item/${random.below(50_000)}`, title: `The "${random.pick(TYPES)}" page` },
      tags: [random.pick(TYPES), random.pick(COUNTRIES)],
      ms: random.below(2000),
    });
  }
}

function* orderLines(count: number, users: number): Generator<string> {
  const random = new Random(2);
  yield 'order_id,user_id,amount';
  for (let id = 1; id <= count; id++) yield `${id},${1 + random.below(users)},${(1 + random.below(20_000)) / 100}`;
}

function* userLines(count: number): Generator<string> {
  const [random, order] = [new Random(3), permutation(count, 3)];
  yield 'user_id,name,country';
  for (let row = 0; row < count; row++) yield `${1 + order(row)},${inventName(random)},${random.pick(COUNTRIES)}`;
}
