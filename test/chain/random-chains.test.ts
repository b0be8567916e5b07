import fc from 'fast-check';
import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { compile } from '../../lib/chain/plan/compile.ts';
import { RULES } from '../../lib/chain/plan/rules.ts';
import { runInMemory } from '../../lib/chain/runtime/in-memory.ts';
import * as library from '../../lib/index.ts';
import { plainNumber } from '../../lib/base/numbers.ts';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { simulate } from '../../lib/test.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith, mrpipe } from '../support/run.ts';
import { inputs, programs } from './random/arbitraries.ts';
import { jobOf, plainResult, promisesOrder } from './random/program.ts';
import { by } from './random/verbs.ts';

const UNLIKE_KEYS = 'can match no rows';

beforeAll(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));

/** The rows that plain array code gives, or the words with which a run must fail. */
function verdictOn(program, given) {
  try {
    compile(jobOf(program, library), 'random', {}, () => {});
  } catch (error) {
    // Declared types are refused before a row is read, so the program is wrong whatever its rows are.
    if (error.message.includes(UNLIKE_KEYS)) fc.pre(false);
    throw error;
  }
  try {
    return { rows: plainResult(program, given) };
  } catch (error) {
    fc.pre(error.message !== 'not judged');
    return { refusal: error.message };
  }
}

test('simulate gives what plain array code gives', async () => {
  await fc.assert(
    fc.asyncProperty(programs, inputs, async (program, given) => {
      const { rows, refusal } = verdictOn(program, given);
      const result = simulate(jobOf(program, library), given);
      // A later join may have a fault too, which a task can meet before the launcher has judged the first.
      if (refusal) return expect(result).rejects.toThrow(/can match no rows|End that side with select/);
      const order = (all) => (promisesOrder(program) ? all : all.toSorted(by('k', 'j', 'v')));
      expect(order(await result)).toEqual(order(rows));
    }),
    fuzzing(400),
  );
});

/** What the launcher would make of some notes. A side that each task reads is counted once. */
function accountsOf(notes) {
  const totals = {};
  const add = (name, amount) => (totals[name] = (totals[name] ?? 0) + amount);
  const once = (list) => [
    ...list.filter(({ side }) => !side),
    ...new Map(list.filter(({ side }) => side).map((note) => [JSON.stringify(note), note])).values(),
  ];
  for (const note of once(notes.filter(({ kind }) => kind === 'read')))
    for (const count of ['rows', 'filtered', 'rejected']) add(`${note.dataset} ${count}`, note[count]);
  for (const note of notes) if (note.kind === 'counter') add(note.name, note.amount);
  const rejects = once(notes.filter(({ kind }) => kind === 'reject'));
  return {
    totals,
    rejects: rejects.map(({ dataset, file, line, reason, text }) => [dataset, file, line, reason, text].join()).sort(),
  };
}

test("any set of rules, with any limit for a small side, gives the plain plan's rows, counts, rejects and counters", async () => {
  const ways = fc.record({
    plan: fc.constant('auto'),
    rules: fc.oneof(fc.constant([...RULES.keys()]), fc.subarray([...RULES.keys()])),
    joinMemory: fc.oneof(fc.nat(400), fc.nat(20_000)),
    canMeasure: fc.constantFrom(true, true, true, false),
    splits: fc.integer({ min: 1, max: 3 }),
    isReversed: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(programs, inputs, ways, async (program, given, way) => {
      fc.pre(!verdictOn(program, given).refusal);
      const compiled = compile(jobOf(program, library), 'random', {}, () => {});
      const outcomeOf = async (how) => {
        const { result, notes } = await runInMemory(compiled, new Map(Object.entries(given)), how, '.');
        return { result: result.map(Object.entries), ...accountsOf(notes) };
      };
      const rules = way.rules.map((index) => RULES[index]);
      expect(await outcomeOf({ ...way, rules })).toEqual(
        await outcomeOf({ plan: 'plain', rules: [], splits: 1, isReversed: false }),
      );
    }),
    fuzzing(400),
  );
});

test('the engines give the same, and the same folder for any plan, splits and reducers', () => {
  const env = { XDG_CACHE_HOME: folderWith() };
  const cell = (value) => {
    if (value === null || Number.isNaN(value)) return '';
    return typeof value === 'number' ? plainNumber(value) : escapeText(`${value}`);
  };
  const csvOf = (names, rows) =>
    [names, ...rows.map((row) => names.map((name) => cell(row[name])))].map((cells) => `${cells}\n`).join('');
  const flags = fc.tuple(
    fc.constantFrom(['--reducers', '2'], ['--reducers', '3', '--split-size', '60'], ['--engine', 'pipe']),
    fc.constantFrom([], ['--join-memory', '100'], ['--join-memory', '500']),
  );
  fc.assert(
    fc.property(programs, inputs, flags, (program, given, others) => {
      const { rows } = verdictOn(program, given);
      fc.pre(rows?.length > 0);
      const cwd = folderWith({
        'job.ts': `import * as mrpipe from 'mrpipe';
          import { jobOf } from ${JSON.stringify(join(import.meta.dirname, 'random/program.ts'))};
          export default jobOf(${JSON.stringify(program)}, mrpipe);`,
        'awkward.txt': given.awkward.map((line) => `${line}\n`).join(''),
        'orders.csv': csvOf(['k', 'j', 'v'], given.orders),
        'returns.csv': csvOf(['k', 'j', 'v'], given.returns),
        'weights.csv': csvOf(['w', 'k'], given.weights),
      });
      const files = ['awkward.txt', ...['orders', 'returns', 'weights'].map((name) => `${name}=${name}.csv`)];
      const [plain, other] = [['--plan', 'plain'], others.flat()].map((more, i) => {
        const args = ['run', './job.ts', ...files, '--max-rejects', '1000', '--output', `out-${i}`, ...more];
        const { status, stdout, stderr } = mrpipe(args, { cwd, env });
        expect(status === 0 ? '' : stderr).toBe('');
        return { stdout, manifest: readFileSync(join(cwd, `out-${i}/_manifest.json`), 'utf8') };
      });
      expect(other).toEqual(plain);
      const expected = rows.map(({ k, j, v }) => [k, j, v].map(cell).join('\t'));
      const order = (lines) => (promisesOrder(program) ? lines : lines.sort());
      expect(order(plain.stdout.split('\n').slice(0, -1))).toEqual(order(expected));
    }),
    { ...fuzzing(8), endOnFailure: true },
  );
});
