import { JOBS } from '../../lib/analyses/catalog.ts';
import { topGrowth } from '../../lib/analyses/stocks/jobs.ts';
import { validateJob } from '../../lib/job/validate.ts';

const [step] = topGrowth.steps;

test.each(JOBS)('$name is well defined', (job) => {
  expect(() => validateJob(job, ['engine'])).not.toThrow();
});

test.each([
  [{ order: ['-growth_pc'] }, 'Did you mean growth_pct?'],
  [{ columns: { ...topGrowth.columns, rank: 'int' } }, 'has the type "int"'],
  [{ steps: [{ ...step, keyfields: 2 }] }, 'Did you mean keyFields?'],
  [{ steps: [{ ...step, reducer: undefined }], ranking: undefined }, 'nothing puts its rows in order'],
  [{ options: { engine: topGrowth.options.top } }, '"engine" is taken'],
  [{ steps: [{ ...step, mapper: undefined }] }, 'needs a mapper'],
  [{ steps: [{ ...step, reads: 'price' }] }, 'Did you mean prices?'],
  [{ steps: [{ ...step, partitionFields: 2 }] }, 'more partitionFields than keyFields'],
  [{ steps: [step, { ...step, name: 'again', reads: 'prices' }] }, 'read by one step'],
  [{ steps: [step, { ...step, name: 'second' }] }, 'a reducer and no mapper'],
])('fault %#: %j', (change, message) => {
  expect(() => validateJob({ ...topGrowth, ...change }, ['engine'])).toThrow(message);
});
