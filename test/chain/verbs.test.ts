import { setTimeout } from 'node:timers/promises';
import {
  accumulate,
  count,
  countDistinct,
  dataset,
  field,
  job,
  max,
  mean,
  min,
  Moments,
  option,
  quantile,
  sum,
  timeOf,
} from '../../lib/index.ts';
import { simulate } from '../../lib/test.ts';
import { on, onTwo } from './on-rows.ts';

describe('aggregate', () => {
  test('rows that wait for their batch and rows that cannot are each counted once', async () => {
    const rows = Array.from({ length: 3000 }, (_, i) => ({ k: `k${i % 3}`, v: [i, null, BigInt(i), NaN, i][i % 5] }));
    const expected = ['k0', 'k1', 'k2'].map((k) => {
      const values = rows.filter((row) => row.k === k && row.v !== null && row.v === row.v).map(({ v }) => Number(v));
      return { k, n: 1000, sum: BigInt(values.reduce((a, b) => a + b)), max: Math.max(...values) };
    });
    const aggregators = { n: count(), sum: sum('v'), max: max(({ v }) => (v === null ? v : Number(v))) };
    expect(await on(rows, (all) => all.groupBy('k').aggregate(aggregators))).toEqual(expected);
  });

  const all = {
    n: count(),
    sum: sum('v'),
    mean: mean('v'),
    min: min('v'),
    max: max('v'),
    kinds: countDistinct('v'),
    q: quantile('v', 0.9),
  };

  test('skips null and NaN, and interpolates as NumPy does', async () => {
    const rows = [1, 2, null, 2, NaN, 10].map((v) => ({ v }));
    expect(await on(rows, (r) => r.groupBy().aggregate(all))).toEqual([
      { n: 6, sum: 15, mean: 3.75, min: 1, max: 10, kinds: 3, q: 7.600000000000001 },
    ]);
  });

  test('of no rows at all gives one row, even after another shuffle', async () => {
    const none = { n: 0, sum: 0, mean: null, min: null, max: null, kinds: 0, q: null };
    expect(await on([], (r) => r.groupBy().aggregate(all))).toEqual([none]);
    expect(await on([], (r) => r.groupBy('v').aggregate({}).groupBy().aggregate(all))).toEqual([none]);
  });

  test.each([
    [[0.1, 1e100, 0.2, -1e100], 0.30000000000000004],
    [[2n ** 64n, 1n], 2n ** 64n + 1n],
    [[Infinity, 1], Infinity],
    [[Infinity, -Infinity], NaN],
  ])('sums %p exactly', async (values, total) => {
    expect(
      await on(
        values.map((v) => ({ v })),
        (r) => r.groupBy().aggregate({ total: sum('v') }),
      ),
    ).toEqual([{ total }]);
  });

  test("gives an accumulator of the user's own", async () => {
    const spread = accumulate(
      () => new Moments(),
      (moments, { v }) => moments.add(v),
    );
    const rows = [2, 4, 4, 4, 5, 5, 7, 9].map((v) => ({ v }));
    const result = await on(rows, (r) =>
      r
        .groupBy()
        .aggregate({ spread })
        .map((row) => ({ sd: row.spread.standardDeviation })),
    );
    expect(result).toEqual([{ sd: 2 }]);
  });
});

test.each(['inner', 'left', 'full'])('a %s join that is totalled at once keeps the fields it needs', async (type) => {
  const inputs = {
    orders: dataset({ name: 'orders', fields: { no: field.integer(), id: field.text(), amount: field.number() } }),
    users: dataset({ name: 'users', fields: { name: field.text(), id: field.text(), land: field.text() } }),
  };
  const given = {
    orders: [1, 1, 2, 3].map((id, no) => ({ no, id: `${id}`, amount: 10 ** no })),
    users: [1, 2, 2, 4].map((id, i) => ({ name: `user ${i}`, id: `${id}`, land: 'aabc'[i] })),
  };
  const totals = job({ inputs }, ({ orders, users }) =>
    orders
      .join(users, { on: 'id', type })
      .groupBy('land')
      .aggregate({ n: count(), total: sum('amount') }),
  );
  expect(await simulate(totals, given)).toEqual([
    ...(type === 'inner' ? [] : [{ land: null, n: 1, total: 1000 }]),
    { land: 'a', n: 3, total: 111 },
    { land: 'b', n: 1, total: 100 },
    ...(type === 'full' ? [{ land: 'c', n: 1, total: 0 }] : []),
  ]);
});

describe('join', () => {
  const sides = (r) => [r.filter((row) => 'a' in row), r.filter((row) => 'b' in row)];

  test('puts the key first, and fills a missing side with nulls', async () => {
    const rows = [
      { a: 1, id: 1 },
      { a: 2, id: null },
      { b: 3, id: 2 },
      { b: 4, id: null },
      { b: 5, id: 1 },
    ];
    const result = await on(rows, (r) => sides(r)[0].join(sides(r)[1], { on: 'id', type: 'full' }));
    expect(result.map((row) => JSON.stringify(row))).toEqual([
      '{"id":null,"a":2,"b":null}',
      '{"id":null,"a":null,"b":4}',
      '{"id":1,"a":1,"b":5}',
      '{"id":2,"a":null,"b":3}',
    ]);
  });

  test('reads any field of a side with no rows as null', async () => {
    const result = await on([{ a: 1, id: 1 }], (r) =>
      sides(r)[0].join(sides(r)[1], { on: 'id', type: 'left' }).groupBy('b').aggregate({ n: count() }),
    );
    expect(result).toEqual([{ b: null, n: 1 }]);
  });

  test('matches every row of a side that is too large to hold', async () => {
    const rows = [
      { id: 1, a: 1 },
      { id: 1, a: 2 },
      ...Array.from({ length: 50 }, (_, i) => ({ id: 1, b: `${i}`.padEnd(100_000) })),
    ];
    const result = await on(rows, (r) =>
      sides(r)[0]
        .join(sides(r)[1], { on: 'id' })
        .groupBy('a')
        .aggregate({ n: count(), total: sum(({ b }) => Number(b)) }),
    );
    expect(result).toEqual([
      { a: 1, n: 50, total: 1225 },
      { a: 2, n: 50, total: 1225 },
    ]);
  });

  test('gives each pair lists of its own', async () => {
    const rows = [
      { id: 1, a: 1 },
      { id: 1, a: 2 },
      { id: 1, b: [] },
    ];
    const result = await on(rows, (r) =>
      sides(r)[0]
        .join(sides(r)[1], { on: 'id' })
        .map(({ a, b }) => ({ length: b.push(a) })),
    );
    expect(result).toEqual([{ length: 1 }, { length: 1 }]);
  });
});

describe('a join whose keys have different names', () => {
  const books = [
    { id: 1, title: 'Emma' },
    { id: 2, title: 'Kim' },
    { id: null, title: 'Lost' },
  ];
  const loans = [
    { book: 1n, days: 3 },
    { book: 1, days: 30 },
    { book: 9, days: 1 },
  ];
  const titles = async (settings) =>
    (await onTwo(books, loans, (a, b) => a.join(b, { on: { id: 'book' }, ...settings }))).map(({ title }) => title);

  test('keeps both keys, and matches a number with a bigint', async () => {
    const joined = await onTwo(books, loans, (a, b) =>
      a.join(b, { on: { id: 'book' }, type: 'full' }).sortBy('days', 'id'),
    );
    expect(joined).toEqual([
      { id: null, title: 'Lost', book: null, days: null },
      { id: 2, title: 'Kim', book: null, days: null },
      { id: null, title: null, book: 9, days: 1 },
      { id: 1, title: 'Emma', book: 1n, days: 3 },
      { id: 1, title: 'Emma', book: 1, days: 30 },
    ]);
  });

  test('gives each left row once if it is semi, and the others if it is anti', async () => {
    expect(await titles({ type: 'semi' })).toEqual(['Emma']);
    expect(await titles({ type: 'anti' })).toEqual(['Lost', 'Kim']);
  });

  test('takes only the pairs that pass `where` for matches', async () => {
    expect(await titles({ type: 'semi', where: (_, loan) => loan.days > 10 })).toEqual(['Emma']);
    expect(await titles({ type: 'anti', where: (_, loan) => loan.days > 50 })).toEqual(['Lost', 'Emma', 'Kim']);
  });
});

test('select orders the fields, distinct the rows, and concat takes several', async () => {
  const rows = [2, 1, 2].map((a) => ({ a, b: 'x', c: 0 }));
  expect((await on(rows, (r) => r.select('b', 'a'))).map(Object.keys)).toEqual(rows.map(() => ['b', 'a']));
  expect(await on(rows, (r) => r.distinct('a'))).toEqual([{ a: 1 }, { a: 2 }]);
  expect(await on(rows, (r) => r.concat(r, r).groupBy().aggregate({ n: count() }))).toEqual([{ n: 9 }]);
});

test('count of a value skips null, NaN and false, and counts 0 and empty text', async () => {
  const rows = [null, NaN, false, 0, '', true].map((v) => ({ v }));
  const aggregators = { field: count('v'), fn: count(({ v }) => v === 0) };
  expect(await on(rows, (r) => r.groupBy().aggregate(aggregators))).toEqual([{ field: 3, fn: 1 }]);
});

test('timeOf reads a day or a moment, and nothing else', () => {
  expect(['1970-01-02', '1970-01-01 00:01', '1970-01-01T00:00:58'].map((text) => timeOf(text))).toEqual([
    86400, 60, 58,
  ]);
  for (const text of ['2023-02-29', '01/02/2024', '2024-01', '2024-01-01 24:61', ''])
    expect(() => timeOf(text)).toThrow();
});

test('a map after a shuffle keeps the order of its key, also where the rows are used twice', async () => {
  const rows = [10, 9, 9, 100].map((k) => ({ k }));
  const counted = (r) => r.groupBy('k').aggregate({ n: count() });
  expect(await on(rows, (r) => counted(r).map(({ k }) => `${k}`))).toEqual(['9', '10', '100']);
  const shares = (totals) =>
    totals.side('all', totals, (all) => all.map(({ k }) => k).join()).map(({ k }, { side }) => `${k} of ${side.all}`);
  expect(await on(rows, (r) => shares(counted(r)))).toEqual(['9 of 9,10,100', '10 of 9,10,100', '100 of 9,10,100']);
});

test('mapAsync has no more calls in flight than its concurrency, also after a flatMap', async () => {
  let [running, most] = [0, 0];
  const call = async (n) => {
    most = Math.max(most, ++running);
    await setTimeout(n % 3);
    running--;
    return { n };
  };
  const result = await on([20], (r) =>
    r
      .flatMap((n) => Array(n).keys())
      .mapAsync(call, { concurrency: 4 })
      .groupBy()
      .aggregate({ total: sum('n') }),
  );
  expect({ result, most }).toEqual({ result: [{ total: 190 }], most: 4 });
});

test('pipe passes many lines through a shell command, before a shuffle and after one', async () => {
  const many = (r) =>
    r
      .flatMap((n) => Array(n).keys())
      .map((n) => `row ${n}`)
      .pipe("awk '{ print $2 % 3 }'");
  const result = await on([30_000], (r) =>
    many(r)
      .map((k) => ({ k }))
      .groupBy('k')
      .aggregate({ n: count() })
      .map(({ k, n }) => `${k}:${n}`)
      .pipe('tr : ='),
  );
  expect(result).toEqual(['0=10000', '1=10000', '2=10000']);
});

test('a rejected row goes no further', async () => {
  expect(await on([1, 2], (r) => r.map((n, { reject }) => (n === 1 ? reject('odd') : { n })))).toEqual([{ n: 2 }]);
});

test('simulate takes options, a period and declared columns as a run does', async () => {
  const sales = dataset({ name: 'sales', fields: { at: field.date(), amount: field.number() } });
  const header = {
    inputs: { sales: sales.select(['at', 'amount'], { period: 'at' }) },
    options: { ...option.period(), times: option.integer('a factor', { default: 1 }) },
    columns: { total: { type: 'decimal', decimals: 1 } },
  };
  const totals = job(header, ({ sales }, { times }) =>
    sales.groupBy().aggregate({ total: sum(({ amount }) => amount * times) }),
  );
  const rows = [
    { at: 0, amount: 100 },
    { at: 86_400 * 400, amount: 1.26 },
  ];
  expect(await simulate(totals, { sales: rows }, { from: '1971', times: 2 })).toEqual([{ total: 2.5 }]);
  await expect(simulate(totals, { sales: rows }, { time: 2 })).rejects.toThrow('no option "time". Did you mean times?');
});

test('simulate rejects a job that keeps state between rows, or needs an order of values', async () => {
  let seen = 0;
  await expect(on([1, 2], (r) => r.map(() => ({ n: ++seen })))).rejects.toThrow(
    'depends on the order of values or on the splits',
  );
  await expect(on([{ v: 1 }, { v: 2 }], (r) => r.groupBy().reduce(([first]) => first))).rejects.toThrow(
    'row 1 is { v: 1 }',
  );
});

test.each([
  ['a Set in a row', [{ k: 1, tags: [new Set()] }], (r) => r.sortBy('k'), 'the field "tags[0]" is Set(0) {}'],
  ['a Date in a row', [{ k: 1, at: new Date(0) }], (r) => r.groupBy('k').reduce(() => ({})), 'the field "at" is 1970'],
  ['undefined in a row', [{ k: 1, v: undefined }], (r) => r.sortBy('k'), 'the field "v" is undefined'],
  ['a list as a key', [{ k: [1] }], (r) => r.groupBy('k').aggregate({}), 'groupBy() cannot take [ 1 ] in "k"'],
  [
    'a misspelt key',
    [{ k: 1 }],
    (r) => r.groupBy('key').aggregate({}),
    'groupBy() names "key", which this row does not have',
  ],
  ['a misspelt field', [{ k: 1 }], (r) => r.groupBy().aggregate({ s: sum('kk') }), "sum('kk') got undefined"],
  ['a sum of text', [{ k: '1' }], (r) => r.groupBy().aggregate({ s: sum('k') }), "sum('k') cannot take '1'"],
  ['an async map', [1], (r) => r.map(async (n) => n), 'map() got a promise'],
  ['an async filter', [1], (r) => r.filter(async () => false), 'filter() got a promise'],
  ['a flatMap of null', ['a'], (r) => r.flatMap((line) => line.match(/b/g)), 'flatMap() got null'],
  [
    'a group read twice',
    [{ k: 1 }],
    (r) => r.groupBy('k').reduce((g) => ({ n: [...g].length + [...g].length })),
    'twice',
  ],
  [
    'a reduce that changes its key',
    [{ k: 1 }],
    (r) => r.groupBy('k').reduce(() => ({ k: 2 })),
    'another value for "k"',
  ],
  ['a reduce of a number', [{ k: 1 }], (r) => r.groupBy('k').reduce(() => 1), 'reduce() gave 1'],
  ['a field on both sides', [{ k: 1, v: 1 }], (r) => r.join(r, { on: 'k' }), 'both sides of join() have the field "v"'],
  [
    'the file after a shuffle',
    [{ k: 1 }],
    (r) => r.sortBy('k').map((_, { file }) => file),
    'only until the first shuffle',
  ],
  ['a limit with no order', [1], (r) => r.limit(1), 'straight after sortBy()'],
  ['groups as the result', [{ k: 1 }], (r) => r.groupBy('k'), 'Add aggregate() or reduce()'],
  ['a line break for a pipe', ['a\nb'], (r) => r.pipe('cat'), 'no line break'],
  ['a program that fails', ['a'], (r) => r.pipe('cat; echo sorry >&2; exit 3'), /exit code 3\.\n {2}sorry/],
  ['a file that is not there', ['a'], (r) => r.pipe('cat', { files: ['absent.py'] }), 'pipe() lists absent.py'],
  [
    'a throw in a generator',
    [7],
    (r) =>
      r.flatMap(function* (n) {
        yield n.a.b;
      }),
    /flatMap\(\) threw TypeError[^]*row: 7/,
  ],
  [
    'a rejected promise',
    [7],
    (r) => r.mapAsync(() => Promise.reject(new Error('no'))),
    /mapAsync\(\) threw Error: no[^]*row: 7/,
  ],
])('%s is refused by name, with the line of the job', async (_, rows, build, message) => {
  const failure = on(rows, build);
  await expect(failure).rejects.toThrow(message);
  await expect(failure).rejects.toThrow(/^\S*(verbs\.test|on-rows)\.ts:\d+:\d+: /);
});
