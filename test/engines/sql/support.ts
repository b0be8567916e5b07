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

/** A chain with steps that read several earlier ones, and outputs that are read twice, are side inputs, or are empty. */
export const BRANCHING_CHAIN = {
  'chain.ts': `
    import { count, job, lines } from 'mrpipe';
    export default job({ inputs: { text: lines } }, ({ text }) => {
      const uses = text
        .flatMap((line, { file }) => line.trim().split(/ +/).map((word) => ({ word, file: file.split('/').pop() })))
        .groupBy('word', 'file')
        .aggregate({ uses: count() });
      const none = uses.filter(({ uses }) => uses < 0);
      return uses
        .concat(none)
        .join(uses.groupBy('word').aggregate({ files: count() }), { on: 'word' })
        .side('all', uses, (rows) => [...rows].length)
        .side('none', none, (rows) => [...rows].length)
        .map((row, { side }) => ({ ...row, all: side.all, none: side.none }))
        .sortBy('file', 'word');
    });`,
  'a.txt': 'x y x\n',
  'b.txt': 'y é\n',
};
export const BRANCHING_RESULT =
  'x\ta.txt\t2\t1\t4\t0\ny\ta.txt\t1\t2\t4\t0\ny\tb.txt\t1\t2\t4\t0\né\tb.txt\t1\t1\t4\t0\n';
