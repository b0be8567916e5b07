import fc from 'fast-check';
import * as api from '../../lib/index.ts';
import { plainNumber } from '../../lib/base/numbers.ts';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { simulate } from '../../lib/test.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith, mrpipe } from '../support/run.ts';
import { chains, inOneOrder, plainResult, promisesOrder, rows, sourceOf } from './random-chains.ts';

const AGGREGATORS = ['count', 'countDistinct', 'max', 'min', 'quantile', 'sum'];

// The rows travel as lines of JSON, in which an object stands for a bigint.
const linesOf = (given) =>
  given.map((row) => JSON.stringify(row, (_, v) => (typeof v === 'bigint' ? { digits: `${v}` } : v)));
const PARSE = '(line) => JSON.parse(line, (_, v) => (v?.digits ? BigInt(v.digits) : v))';
const jobOf = (names) => `job({ inputs: { text: lines } }, ({ text }) => (${sourceOf(names)})(text.map(${PARSE})))`;

test('simulate gives what plain array code gives', async () => {
  const scope = ['job', 'lines', ...AGGREGATORS];
  await fc.assert(
    fc.asyncProperty(chains, rows, async (names, given) => {
      const job = new Function(...scope, `return ${jobOf(names)}`)(...scope.map((name) => api[name]));
      const order = promisesOrder(names) ? (result) => result : inOneOrder;
      expect(order(await simulate(job, { text: linesOf(given) }))).toEqual(order(plainResult(names, given)));
    }),
    fuzzing(200),
  );
});

test('the local engine gives the same, and the same bytes for any splits and reducers', () => {
  const env = { XDG_CACHE_HOME: folderWith() };
  const cell = (value) =>
    value === null ? '' : typeof value === 'number' ? plainNumber(value) : escapeText(`${value}`);
  fc.assert(
    fc.property(chains, rows, fc.integer({ min: 2, max: 3 }), (names, given, reducers) => {
      const cwd = folderWith({
        'job.ts': `import { job, lines, ${AGGREGATORS} } from 'mrpipe';\nexport default ${jobOf(names)};`,
        'rows.txt': linesOf(given)
          .map((line) => `${line}\n`)
          .join(''),
      });
      const [one, several] = [[], ['--reducers', `${reducers}`, '--split-size', '150']].map((flags) =>
        mrpipe(['run', './job.ts', 'rows.txt', ...flags], { cwd, env }),
      );
      expect(one).toMatchObject({ status: 0 });
      expect(several).toMatchObject({ status: 0, stdout: one.stdout });
      const expected = plainResult(names, given).map(({ k, j, v }) => [k, j, v].map(cell).join('\t'));
      const order = (lines) => (promisesOrder(names) ? lines : lines.sort());
      expect(order(one.stdout.split('\n').slice(0, -1))).toEqual(order(expected));
    }),
    { ...fuzzing(3), endOnFailure: true },
  );
});
