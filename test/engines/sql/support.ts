import { join } from 'node:path';
import { mrpipe as unlimited, root } from '../../support/run.ts';

export const TIMEOUT = 900_000;
// Jest's own limit cannot stop a test that waits for a process.
export const mrpipe = (args, options) => unlimited(args, { timeout: TIMEOUT, ...options });

export const GOLDEN = join(root, 'test/golden');
export const PRICES_HEADER = 'ticker,open,close,adj_close,low,high,volume,date\n';

/** A ticker's first and last close of 2016, in which it grows by `growth` per cent. */
export const pricesOf = (ticker, growth) =>
  `${ticker},1,100,1,1,1,5,2016-01-04\n${ticker},1,${100 + growth},1,1,1,5,2016-12-30\n`;

export const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

export function checkGolden(name, args) {
  const { status, stdout } = mrpipe(['check', join(GOLDEN, name), '--', ...args]);
  expect(stdout).toMatch(/^1 passed, 0 failed$/m);
  expect(status).toBe(0);
}

/** A job of the user's own, whose scripts have one name. It counts whole lines, and fails on the line `boom`. */
export const LINE_COUNT_JOB = {
  'job/job.ts': `
    import { defineJob, lines } from 'mrpipe';
    export default defineJob({
      name: 'line-count',
      summary: 'How often each line occurs',
      inputs: { text: lines },
      columns: { line: 'text', count: 'integer' },
      order: ['line'],
      steps: [{ name: 'count', mapper: 'mappers/count', reducer: 'reducers/count' }],
    });`,
  'job/mappers/count.ts': `
    import { mapper } from 'mrpipe';
    import job from '../job.ts';
    mapper({ job, reads: 'text', writes: 'line', map: (line, { emit }) => emit(line) });`,
  'job/reducers/count.ts': `
    import { reducer } from 'mrpipe';
    import job from '../job.ts';
    reducer({
      job,
      reads: 'line',
      writes: 'result',
      reduce(records, { result }) {
        for (const group of records.groups()) {
          if (group.key[0] === 'boom') throw new Error('the reducer met a boom');
          result({ line: group.key[0], count: [...group.values()].length });
        }
      },
    });`,
};
