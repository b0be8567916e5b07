import fc from 'fast-check';
import { AGGREGATES } from '../../../lib/analyses/series/search/cosine.ts';
import { Search } from '../../../lib/analyses/series/search/search.ts';
import { byResultOrder, plainSearch, printed } from './plain-search.ts';

const RUNS = { seed: Number(process.env.SEED ?? 6), numRuns: Number(process.env.RUNS ?? 120) };

function randomFrom(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

// Each makes one series from a source of random numbers and the series made so far.
const SHAPES = {
  zeros: () => () => 0,
  constant: () => () => 7,
  smallIntegers: (random) => () => Math.floor(random() * 5) - 2,
  noise: (random) => () => random() - 0.5,
  nearlyFlat: (random) => () => 1 + random() * 1e-4,
  walk: (random) => {
    let level = 1;
    return () => (level += (random() - 0.5) * 0.1);
  },
  spikes: (random) => () => (random() < 0.05 ? 1000 : 0),
  everyScale: (random) => () => (random() - 0.3) * 10 ** Math.floor(random() * 60 - 30),
  copy: (_, other) => (day) => other[day],
  nearCopy: (random, other) => (day) => other[day] * (1 + random() * 1e-5),
  opposite: (_, other) => (day) => -other[day],
  nearOpposite: (random, other) => (day) => -other[day] * (1 + random() * 1e-9),
};
const FROM_ANOTHER = ['copy', 'nearCopy', 'opposite', 'nearOpposite'];

const recipe = fc.record({
  shape: fc.constantFrom(...Object.keys(SHAPES)),
  scale: fc.constantFrom(1, 1, 1, 3, -1, 1e-100, 1e100, 1e-7),
  seed: fc.integer({ min: 1e6, max: 2e9 }),
});

const problem = fc
  .record({
    days: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 60, max: 200 })),
    topics: fc.array(recipe, { maxLength: 15, size: 'max' }),
    stocks: fc.array(recipe, { maxLength: 12, size: 'max' }),
  })
  .map(({ days, topics, stocks }) => {
    const made = [];
    const make = ({ shape, scale, seed }) => {
      const other = made[seed % made.length] ?? new Float64Array(days);
      const valueOn = SHAPES[shape](randomFrom(seed), other);
      const factor = FROM_ANOTHER.includes(shape) ? 1 : scale;
      made.push(Float64Array.from({ length: days }, (_, day) => factor * valueOn(day)));
      return { name: `${shape}-${made.length}`, values: made.at(-1) };
    };
    return { days, topics: topics.map(make), stocks: stocks.map(make) };
  });

function find({ days, topics, stocks }, aggregate, { top = Infinity, threshold = -Infinity, blockSize = Infinity }) {
  let rows = [];
  const search = new Search({ days, topics, aggregate, cutoff: () => rows[top - 1]?.[0] ?? threshold });
  for (let first = 0; first < stocks.length; first += blockSize) {
    for (const { similarity, stock, topicA, topicB } of search.matches(stocks.slice(first, first + blockSize))) {
      if (printed(similarity) >= threshold) rows.push([printed(similarity), stock, topicA, topicB]);
      if (rows.length >= top) rows = rows.sort(byResultOrder).slice(0, top);
    }
  }
  return { rows: rows.sort(byResultOrder), search };
}

function walks(prefix, count, days) {
  return Array.from({ length: count }, (_, index) => ({
    name: `${prefix}${index}`,
    values: Float64Array.from({ length: days }, SHAPES.walk(randomFrom(1e6 * prefix.charCodeAt(0) + 7919 * index))),
  }));
}

describe.each(AGGREGATES)('%s', (aggregate) => {
  test('the best triples are those of a plain triple loop, in blocks of any size', () => {
    fc.assert(
      fc.property(problem, fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 12 }), (data, top, blockSize) => {
        const expected = plainSearch(data.stocks, data.topics, aggregate).slice(0, top);
        expect(find(data, aggregate, { top, blockSize }).rows).toEqual(expected);
      }),
      RUNS,
    );
  });

  test('a threshold that is exactly some printed similarity keeps it and all its ties', () => {
    fc.assert(
      fc.property(problem, fc.nat(), (data, pick) => {
        const all = plainSearch(data.stocks, data.topics, aggregate);
        const threshold = all[pick % all.length]?.[0] ?? 0;
        const found = find(data, aggregate, { threshold }).rows;
        expect(found.join('\n')).toBe(all.filter(([similarity]) => similarity >= threshold).join('\n'));
      }),
      RUNS,
    );
  });

  test('over five years and several tiles, it prunes most triples and loses none', () => {
    const data = { days: 1305, stocks: walks('s', 70, 1305), topics: walks('t', 13, 1305) };
    const { rows, search } = find(data, aggregate, { top: 20 });
    expect(rows).toEqual(plainSearch(data.stocks, data.topics, aggregate).slice(0, 20));
    expect(search.triples).toBe(70 * 78);
    expect(search.fullPasses).toBeLessThan(search.triples / 5);
  });

  test.each([
    ['denormals', 2 ** -1074],
    ['values whose sums overflow', 2 ** 1021],
  ])('%s give the similarities of the same series at an ordinary scale', (_, scale) => {
    const random = randomFrom(12345);
    const integers = (name) => ({
      name,
      values: Float64Array.from({ length: 70 }, () => Math.floor(random() * 11) - 3),
    });
    const scaled = ({ name, values }) => ({ name, values: values.map((value) => value * scale) });
    const [stocks, topics] = [[...'xyz'].map(integers), [...'abcde'].map(integers)];
    const { rows } = find({ days: 70, stocks: stocks.map(scaled), topics: topics.map(scaled) }, aggregate, { top: 7 });
    expect(rows).toEqual(plainSearch(stocks, topics, aggregate).slice(0, 7));
  });
});
