import { join } from 'node:path';
import { execute, folderWith, root } from '../support/run.ts';

// Each line is compiled with the rows below in scope. Those with a pattern must be refused in words that match it.
const LINES = [
  [
    "sales.groupBy('city').aggregate({ n: count(), t: sum('amount') }).map((r) => same<{ city: string; n: number; t: number }>()(r))",
  ],
  [
    "sales.groupBy().aggregate({ t: sum((r) => r.amount * 2), m: mean('amount'), c: max('city') }).map((r) => same<{ t: number; m: number | null; c: string | null }>()(r))",
  ],
  [
    'sales.groupBy().aggregate({ a: accumulate(() => new Moments(), (m, r) => m.add(r.amount)), q: quantile((r) => r.amount, 0.5), d: countDistinct((r) => r.city) }).map((r) => r.a.mean + r.d)',
  ],
  ["sales.join(cities, { on: 'city' }).map((r) => same<{ city: string; amount: number; people: number }>()(r))"],
  [
    "sales.join(cities, { on: ['city'], type: 'full' }).map((r) => same<{ city: string; amount: number | null; people: number | null }>()(r))",
  ],
  [
    "sales.groupBy('city').orderBy('-amount').reduce(function* (rows, key) { for (const r of rows) yield { x: r.amount + key.city.length }; }).map((r) => same<{ city: string; x: number }>()(r))",
  ],
  [
    "sales.groupBy('city').reduce(([first]) => (first.amount > 0 ? { first: first.amount } : undefined)).sortBy('first')",
  ],
  [
    "text.side('all', cities, (rows) => new Map(rows.map((r) => [r.city, r.people]))).map((line, { side, file }) => ({ file, n: side.all.get(line) ?? 0 })).groupBy('file').aggregate({ n: sum((r, { side }) => r.n + side.all.size) })",
  ],
  ["text.map((line, { reject }) => (line ? { line } : reject('empty'))).sortBy('line').limit(top)"],
  ["text.map((line) => (line ? { line } : null)).filter((r) => r !== null).groupBy('line')"],
  [
    "text.pipe('cat').mapAsync(async (line) => ({ n: line.length })).concat(sales.map((r) => ({ n: r.amount }))).sortBy('-n')",
  ],
  ["sales.groupBy('town')", /'"town"' is not assignable to parameter of type .*"city"/],
  ["sales.sortBy('-town')", /'"-town"' is not assignable/],
  ["sales.groupBy().aggregate({ t: sum('city') })", /'string' is not assignable to type/],
  [
    "sales.groupBy().aggregate({ t: sum('amout') })",
    /Property 'amout' is missing in type '\{ city: string; amount: number; \}'/,
  ],
  ['sales.groupBy().aggregate({ t: sum((r) => r.city) })', /'string' is not assignable to type/],
  [
    "sales.groupBy('city').aggregate({ n: count() }).map((r) => r.amount)",
    /'amount' does not exist on type '\{ city: string; n: number; \}'/,
  ],
  ["sales.join(cities, { on: 'city', type: 'left' }).map((r) => r.people + 1)", /'r.people' is possibly 'null'/],
  ["sales.join(sales, { on: 'city' })", /both sides have the field.*"amount"/],
  ["sales.join(cities.map((r) => ({ city: r.people })), { on: 'city' })", /different types in the field.*"city"/],
  [
    "sales.map((r) => ({ tags: [r.city] })).groupBy('tags')",
    /'row\.tags'[^]*'string\[\]' is not assignable to type 'KeyValue'/,
  ],
  [
    "sales.join(towns, { on: { city: 'town' }, type: 'left' }).map((r) => same<{ city: string; amount: number; town: string | null; mayor: string | null }>()(r))",
  ],
  [
    "sales.join(sales, { on: 'city', type: 'anti', where: (a, b) => a.amount < b.amount }).map((r) => same<{ city: string; amount: number }>()(r))",
  ],
  [
    "sales.select('amount').concat(sales.distinct('amount'), sales.select('amount')).map((r) => same<{ amount: number }>()(r))",
  ],
  ["sales.groupBy().aggregate({ a: count('city'), b: count((r) => r.amount > 1) }).map((r) => r.a + r.b)"],
  ["sales.map((r) => ({ id: BigInt(r.amount) })).join(cities.map((r) => ({ id: r.people })), { on: 'id' })"],
  [
    "(<Row extends { city: string }>(rows: Rows<Row>) => rows.sortBy('-city').groupBy('city').aggregate({ n: count() }))(sales)",
  ],
  ["((rows: Rows<{ city: string }>) => rows.distinct('city'))(sales)"],
  ["sales.join(towns, { on: 'city' })", /right side has no field.*"city"/],
  ["sales.join(towns, { on: { city: 'name' } })", /"name"/],
  ["sales.join(towns, { on: { town: 'town' } })", /town/],
  ["sales.join(towns, { on: { amount: 'town' } })", /different types in the field.*"amount"/],
  ["sales.join(cities, { on: 'city', where: () => true })", /not assignable to type 'undefined'/],
  ["sales.join(cities, { on: 'city', how: 'left' })", /'how' does not exist/],
  ["sales.select('town')", /'"town"' is not assignable/],
  ["sales.pipe('cat')", /'this' context/],
  ['sales.limit(1)', /'limit' does not exist/],
  ["sales.groupBy('city').orderBy('amount').aggregate({})", /'aggregate' does not exist/],
  ['text.map((_, { side }) => side.all)', /'all' does not exist/],
];

const HEAD = `import { accumulate, count, countDistinct, dataset, field, job, lines, max, mean, Moments, option, quantile, type Rows, sum } from 'mrpipe';
import { simulate } from 'mrpipe/test';
import { run } from 'mrpipe/run';
type Same<A, B> = (<T,>() => T extends A ? 1 : 2) extends <T,>() => T extends B ? 1 : 2 ? unknown : never;
const same = <Wanted,>() => <Found,>(row: Found & Same<Wanted, Found>) => row;
const sales = dataset({ name: 'sales', fields: { city: field.text(), amount: field.number() } });
const cities = dataset({ name: 'cities', fields: { city: field.text(), people: field.integer(), area: field.number() } });
const inputs = { sales, cities: cities.select(['city', 'people']), text: lines };
const chain = job({ inputs, options: { top: option.integer('rows', { default: 1 }) }, columns: { amount: 'decimal' } }, ({ sales, cities, text }, { top }) => {
const towns = cities.map((r) => ({ town: r.city, mayor: r.city }));
`;
const TAIL = `return sales; });
export const amount: number = (await simulate(chain, { sales: [{ city: 'a', amount: 1 }], cities: [], text: [''] }, { top: 2 }))[0].amount;
for await (const row of (await run('./job.ts', { inputs: { sales: 'a.csv' }, engine: 'pipe' })).rows()) row.amount.toFixed(2);
// @ts-expect-error
await simulate(chain, { sales: [{ city: 1, amount: 1 }], cities: [], text: [] });
// @ts-expect-error
job({ inputs: { sales }, columns: { total: 'decimal' } }, ({ sales }) => sales);
`;

let errors;
beforeAll(() => {
  const paths = Object.fromEntries(
    ['index', 'run', 'test'].map((name) => [`mrpipe/${name}`.replace('/index', ''), [join(root, `lib/${name}.ts`)]]),
  );
  const compilerOptions = {
    incremental: false,
    tsBuildInfoFile: null,
    typeRoots: [join(root, 'node_modules/@types')],
    paths,
  };
  const cwd = folderWith({
    'job.mts': `${HEAD}${LINES.map(([line]) => `${line};\n`).join('')}${TAIL}`,
    'tsconfig.json': JSON.stringify({
      extends: join(root, 'tsconfig.json'),
      compilerOptions,
      include: ['job.mts', join(root, 'lib/**/*.d.ts')],
    }),
  });
  const { stdout } = execute(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd });
  errors = stdout
    .split(/^(?=\S)/m)
    .filter(Boolean)
    .map((text) => ({ index: Number(/^job\.mts\((\d+)/.exec(text)?.[1]) - HEAD.split('\n').length, text }));
});

const errorsAt = (wanted) =>
  errors
    .filter(({ index }) => wanted(index))
    .map(({ text }) => text)
    .join('');

test.each(LINES.map(([line, refusal], index) => ({ line, refusal, index })))('tsc on $line', ({ refusal, index }) => {
  const said = errorsAt((each) => each === index);
  expect(said).toMatch(refusal ?? /^$/);
  expect(said.split('\n').length).toBeLessThanOrEqual(10);
});

test('the header, simulate() and run() are typed too', () => {
  expect(errorsAt((index) => !(index in LINES))).toBe('');
});
