import fc from 'fast-check';
import { matchesAmong } from '../../../lib/analyses/reviews/matches.ts';
import { Random } from '../../../lib/analyses/generate/random.ts';
import { built, execute, folderWith, mrpipe } from '../../support/run.ts';
import { byBytes, monthlyTop, similarUsers, userFavorites } from './reference.ts';

// Names that JavaScript, a shuffle or a JSON list could get wrong.
const AWKWARD = [
  '__proto__',
  '0006641040',
  '#oc-R1',
  'a',
  'a b',
  'a\tb',
  'a\\b',
  'a"b',
  'Z',
  '\uff21',
  '😀',
  '10',
  '9',
];
const random = new Random(5);
const users = [...AWKWARD, ...Array.from({ length: 25 }, (_, i) => `U${i}`)];
const reviews = Array.from({ length: 500 }, () => ({
  user: random.pick(users),
  product: random.pick(AWKWARD),
  score: 1 + random.below(5),
  time: 946_684_800 + random.below(200 * 86_400),
}));
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const lines = reviews.map(({ user, product, score, time }) => `${quoted(product)},${quoted(user)},${score},${time}\n`);
const cwd = folderWith({ 'reviews.csv': `ProductId,UserId,Score,Time\n${lines.join('')}` });
const escaped = (cell) => String(cell).replaceAll('\\', '\\\\').replaceAll('\t', '\\t');
const fromMarch = reviews.filter(({ time }) => time >= Date.UTC(2000, 2) / 1000);

test.each([
  ['monthly-top --top 4 --reducers 2 --split-size 4k', monthlyTop(reviews, 4)],
  ['monthly-top --from 2000-03 --engine pipe', monthlyTop(fromMarch, 5)],
  ['user-favorites --top 3 --reducers 2 --split-size 4k', userFavorites(reviews, 3)],
  ['user-favorites --from 2000-03 --engine pipe', userFavorites(fromMarch, 10)],
  ['similar-users --reducers 2 --split-size 4k', similarUsers(reviews, 4, 3)],
  ['similar-users --min-score 5 --min-common 1 --engine pipe', similarUsers(reviews, 5, 1)],
])('%s agrees with the reference', (words, rows) => {
  const { status, stdout } = mrpipe(['run', ...`reviews/${words}`.split(' '), 'reviews.csv'], { cwd });
  expect(rows.length).toBeGreaterThan(10);
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: rows.map((row) => `${row.map(escaped).join('\t')}\n`).join(''),
  });
});

test('each pair is matched exactly once, with all that it shares', () => {
  const products = [...'abcdef'];
  fc.assert(
    fc.property(fc.array(fc.subarray(products), { maxLength: 9 }), fc.integer({ min: 1, max: 4 }), (tastes, least) => {
      const everyone = tastes.map((liked, index) => ({ user: `u${index}`, products: liked }));
      const found = products.flatMap((product) => {
        const admirers = everyone.filter((admirer) => admirer.products.includes(product));
        return [...matchesAmong(admirers, product, least)].flatMap(([a, matches]) =>
          matches.flatMap(([shared, others]) =>
            others.map((b) => [a, b, shared.length, JSON.stringify(shared)].join()),
          ),
        );
      });
      const likes = everyone.flatMap(({ user, products }) => products.map((product) => ({ user, product, score: 5 })));
      expect(found.sort(byBytes)).toEqual(similarUsers(likes, 4, least).map(String));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a product with 10,000 admirers needs a small heap and a small shuffle', () => {
  // That is 50 million pairs. Only the last two users also share their other products.
  const likes = Array.from({ length: 10_000 }, (_, i) =>
    ['BESTSELLER', `X${Math.min(i, 9998)}`, `Y${Math.min(i, 9998)}`].map((product) => `U${i}\t${product}\n`).join(''),
  );
  const reduce = (name, input) => {
    const env = { LC_ALL: 'C' };
    const sorted = execute('sort', [], { input, env }).stdout;
    const run = execute(process.execPath, ['--max-old-space-size=48', built(`reducers/reviews/${name}`)], {
      input: sorted,
      env,
    });
    expect(run.status).toBe(0);
    return run.stdout;
  };
  const admirers = reduce('admirers', likes.join(''));
  const matches = reduce('matches', admirers);
  expect(admirers.length + matches.length).toBeLessThan(500_000);
  expect(reduce('similar-users', matches)).toBe('U9998\tU9999\t3\t["BESTSELLER","X9998","Y9998"]\n');
});
