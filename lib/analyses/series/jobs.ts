import { option } from '../../base/options.ts';
import { defineJob } from '../../job/job.ts';
import { series } from './datasets.ts';
import { AGGREGATES } from './search/cosine.ts';
import { tooFewAligned } from './survivors.ts';

const DEFAULT_TOP = 20;

const readings = series.select(['name', 'date', 'value'], { period: 'date' });
const alignment = {
  ...option.period('2016', '2020'),
  maxGap: option.integer('how many weekdays in a row a series may miss', { default: 1, min: 0 }),
};

export const align = defineJob({
  name: 'series/align',
  summary: 'One value for every weekday of a period, for each series that has no long gap',
  inputs: { series: readings },
  options: alignment,
  columns: { name: 'text', values: 'list' },
  order: ['name'],
  steps: [{ name: 'align', mapper: 'mappers/series/readings', reducer: 'reducers/series/align' }],
  verify: (counters, options) => tooFewAligned('series', 1, counters, options),
});

export const similarity = defineJob({
  name: 'series/similarity',
  summary: 'The stocks that move most like the average, minimum or maximum of two topics',
  inputs: { stocks: readings, topics: readings },
  options: {
    ...alignment,
    aggregate: option.choice('how two topics are combined, day by day', AGGREGATES, { default: 'avg' }),
    top: option.integer(`how many triples to list (default ${DEFAULT_TOP}, or all with --threshold)`, { min: 1 }),
    threshold: option.number('list the triples that are at least this similar', { min: -1, max: 1 }),
  },
  columns: {
    rank: 'integer',
    similarity: { type: 'decimal', decimals: 9 },
    stock: 'text',
    topic_a: 'text',
    topic_b: 'text',
  },
  order: ['-similarity', 'stock', 'topic_a', 'topic_b'],
  key: ['stock', 'topic_a', 'topic_b'],
  steps: [
    {
      name: 'alignedTopics',
      reads: 'topics',
      mapper: 'mappers/series/topic-readings',
      reducer: 'reducers/series/align-topics',
      reducers: 1,
    },
    {
      name: 'search',
      reads: 'stocks',
      mapper: 'mappers/series/stock-readings',
      reducer: 'reducers/series/similarity',
      side: { reducer: ['alignedTopics'] },
    },
  ],
  ranking: { column: 'rank', limit: limitOf },
  heavy: true,
  verify: (counters, options) =>
    tooFewAligned('topics', 2, counters, options) ?? tooFewAligned('stocks', 1, counters, options),
});

/** How many triples the result holds at most. */
export function limitOf({ top, threshold }: { top?: number; threshold?: number }): number {
  return top ?? (threshold === undefined ? DEFAULT_TOP : Infinity);
}
