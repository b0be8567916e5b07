import { accumulate, count, dataset, dayOf, field, job, lines, option, sum, yearOf } from '../../lib/index.ts';
import { simulate } from '../../lib/test.ts';
import { on, onTwo } from './on-rows.ts';

// Each of these would otherwise give a wrong result and no sign of it.

const rows = [
  { k: 1, v: 'ab' },
  { k: 2, v: 'cd' },
];

let warnings;
beforeEach(() => {
  warnings = [];
  jest.spyOn(console, 'warn').mockImplementation((warning) => warnings.push(warning));
});

test.each([
  ["a setting under another tool's name", (r) => r.join(r, { on: 'k', how: 'left' }), /"how".*type/],
  ['a misspelt type of join', (r) => r.join(r, { on: 'k', type: 'lefft' }), /lefft/],
  ['a type beside the settings', (r) => r.join(r, { on: 'k' }, 'left'), /Give the type beside `on`/],
  ['`where` on an inner join', (r) => r.join(r, { on: 'k', where: () => true }), /only with the type 'semi' or 'anti'/],
  ['a misspelt setting', (r) => r.mapAsync(async (row) => row, { concurency: 1 }), /concurency.*concurrency/],
  ['two fields to sum', (r) => r.groupBy().aggregate({ s: sum('k', 'v') }), /give it a function/],
  ['an offset', (r) => r.sortBy('k').limit(1, 1), /no offset/],
  ['a starting value', (r) => r.groupBy().reduce(() => ({}), 0), /no starting value/],
  ['distinct of nothing', (r) => r.distinct(), /needs a field/],
  ['a field that a row lacks', (r) => r.select('k', 'w'), /names "w", which this row does not have/],
  ['an index', (r) => r.filter((_, i) => i < 1), /index/],
  ['an index that only the run shows', (r) => r.map((row, i) => ({ n: row.k * Number(i) })), /index/],
  ['a count of undefined', (r) => r.groupBy().aggregate({ n: count(() => undefined) }), /undefined/],
  ['an async value', (r) => r.groupBy().aggregate({ s: sum(async ({ k }) => k) }), /[Pp]romise/],
  ['a start that is no accumulator', (r) => r.groupBy().aggregate({ s: accumulate(Object, Object) }), /ccumulator/],
  [
    'a `where` that counts',
    (r) => r.join(r, { on: 'k', type: 'semi', where: (_, __, task) => task.count('pairs') }),
    /cannot count or reject/,
  ],
  ['an async `where`', (r) => r.join(r, { on: 'k', type: 'anti', where: async () => false }), /promise/],
])('%s is refused, with its line', async (_, build, message) => {
  const error = await on(rows, build).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(/slips\.test\.ts:\d+/);
});

test.each([
  ['a flatMap of a text', (r) => r.flatMap(({ v }) => v), /a row for each of its characters/],
  ['a filter with no return', (r) => r.filter(() => {}), /Does it lack a return/],
  ['a reduce with no return', (r) => r.groupBy('k').reduce(() => {}), /Does it lack a return/],
  ['a sort before a shuffle', (r) => r.sortBy('v').groupBy('k').aggregate({}), /sortBy\(\) has no effect/],
  ['a misspelt field', (r) => r.select('k').map((row) => ({ n: row.kk ?? 0 })), /reads "kk"/],
  ['a sum of nothing but NaN', (r) => r.groupBy().aggregate({ s: sum((row) => row.kk * 2) }), /NaN/],
  ['a misspelt option', (r, options) => r.filter(({ k }) => k !== options.lest), /"lest".*least/],
])('%s may be meant, and so draws a warning', async (_, build, message) => {
  await on(rows, build, { options: { least: option.number('the least', { default: 0 }) } });
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test('a spent iterator draws a warning, and a plain chain none', async () => {
  await on(rows, (r) => r.filter(({ k }) => k > 5).flatMap(({ v }) => [v]));
  expect(warnings).toEqual([]);
  const once = [1].values();
  await on(rows, (r) => r.flatMap(() => once).filter(() => false));
  expect(warnings).toEqual([expect.stringContaining('spent after the first row')]);
});

test("a group's rows have a length, and come in the order of a sortBy before them", async () => {
  const first = (r) =>
    r
      .sortBy('-k')
      .groupBy()
      .reduce((group) => ({ n: group.length, first: [...group][0].k }));
  expect(await on(rows, first)).toEqual([{ n: 2, first: 2 }]);
});

describe('keys that cannot match', () => {
  const texts = [{ k: '1' }, { k: null }];

  test.each(['inner', 'left', 'full', 'semi', 'anti'])('fail a %s join, wherever it is done', async (type) => {
    const join = (a, b) => a.join(b, { on: 'k', type });
    await expect(onTwo(rows, texts, join)).rejects.toThrow(/"k".*can match no rows|can match no rows.*"k"/s);
    await expect(onTwo(rows, texts, (a, b) => join(a, b).distinct('k'))).rejects.toThrow('can match no rows');
  });

  test('are refused before a row is read, where the fields are declared', async () => {
    const [a, b] = [field.text(), field.integer()].map((k) => dataset({ name: 'keys', fields: { k } }));
    const chain = job({ inputs: { a, b } }, ({ a, b }) => a.join(b, { on: 'k' }));
    await expect(simulate(chain, { a: [], b: [] })).rejects.toThrow('can match no rows');
  });

  test('are no fault where one side has both kinds', async () => {
    expect(await onTwo(rows, [...texts, { k: 2 }], (a, b) => a.join(b, { on: 'k' }))).toEqual([rows[1]]);
  });
});

describe("an outer join's empty side", () => {
  const leftJoin = (make) => onTwo(rows, [], (a, b) => a.join(make(b), { on: 'k', type: 'left' }).sortBy('k').limit(1));

  test("has null in the fields that a callback's text or a select names", async () => {
    const expected = [{ k: 1, v: 'ab', w: null }];
    expect(await leftJoin((b) => b.map((row) => ({ k: row.id, w: row.weight })))).toEqual(expected);
    expect(await leftJoin((b) => b.select('k', 'w'))).toEqual(expected);
  });

  test('fails and names select where nothing tells its fields', async () => {
    await expect(leftJoin((b) => b)).rejects.toThrow('End that side with select()');
  });
});

test('an empty date has no year and no day', () => {
  expect([yearOf(NaN), yearOf(null), dayOf(NaN)]).toEqual([NaN, NaN, '']);
});

test('a column of an unknown type is refused where it is declared', () => {
  expect(() => job({ inputs: { text: lines }, columns: { n: 'number' } }, ({ text }) => text)).toThrow(/"n".*decimal/s);
});
