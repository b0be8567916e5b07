import { DAY, timeOf } from '../../base/calendar.ts';
import type { Generator } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { permutation, Random, weighted, inventName } from '../generate/random.ts';

const FOODS = 'coffee|green tea|dog food|granola|hot sauce|dark chocolate|popcorn|pancake mix|jerky|honey'.split('|');
const VERDICTS = 'delicious|a bit stale|far too sweet|fresh|bland|smooth and rich|worth the price|just okay'.split('|');
const EATERS = 'My kids|Our guests|Both of our dogs|The people at work|My parents'.split('|');
const SENTENCES = [
  'This FOOD is VERDICT.',
  'I have ordered this FOOD for years and it is always VERDICT.',
  'EATERS found it VERDICT, so that settles it.',
  'The box arrived two days early and nothing was crushed.',
  'It costs less here than at the store down the road.',
  'The label says "all natural" but the FOOD tastes VERDICT.',
  'Compared with the FOOD that I usually buy, it is VERDICT.',
  'EATERS finished the whole bag in a week!',
  'We keep some in the pantry next to the FOOD.<br /><br />',
  'I was not sure what to expect from a FOOD sold by the case.',
  'Try it with a little FOOD on the side.',
];

/** A sentence about food. Some hold commas, quotes or markup, as real reviews do. */
function inventSentence(random: Random): string {
  return random
    .pick(SENTENCES)
    .replace('FOOD', random.pick(FOODS))
    .replace('VERDICT', random.pick(VERDICTS))
    .replace('EATERS', random.pick(EATERS));
}

function inventSummary(random: Random): string {
  const [food, verdict] = [random.pick(FOODS), random.pick(VERDICTS)];
  return random.pick([`The ${food} is ${verdict}`, `Honestly, ${verdict}`, `Good ${food}`, `Café ${food}`, verdict]);
}

/** At Kaggle's 568,454 rows it has about Kaggle's 300 MB, 256,000 users and 74,000 products. */
export const reviews: Generator = {
  summary: 'food reviews from 1999 to 2012, grouped by product',
  defaultRows: 10_000,
  *write({ rows, seed }) {
    const random = new Random(seed);
    const inventReview = reviewer(rows, seed, random);
    const productOrder = permutation(36 ** 7, seed);
    const csv = new CsvWriter(
      'Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,HelpfulnessDenominator,Score,Time,Summary,Text',
    );
    for (let row = 0, products = 0; row < rows;) {
      const launch = FIRST_DAY + (LAST_DAY - FIRST_DAY) * random.next() ** 0.4;
      const family = Array.from({ length: reviewCount(random, rows) }, () => inventReview(launch));
      // Each size and flavour of a product has an id of its own, and shows the reviews of them all.
      for (let variants = variantCount(random, family.length); variants > 0; variants--) {
        const product = `B00${base36(productOrder(products++), 7)}`;
        for (const { user, profile, helpful, votes, score, time, summary, text } of family.slice(0, rows - row)) {
          csv.integer(++row).ascii(product).ascii(user).text(profile).integer(helpful).integer(votes);
          csv.integer(score).integer(time).text(summary).text(text).endRow();
          if (csv.isFull) yield csv.take();
        }
      }
    }
    yield csv.take();
  },
};

interface Review {
  user: string;
  profile: string;
  helpful: number;
  votes: number;
  score: number;
  time: number;
  summary: string;
  text: string;
}

const FIRST_DAY = timeOf(1999, 10, 8) / DAY;
const LAST_DAY = timeOf(2012, 10, 26) / DAY;
const SCORES = weighted([
  [1, 9],
  [2, 5],
  [3, 8],
  [4, 14],
  [5, 64],
]);

/** Most products have a review or two, and a few have hundreds. */
function reviewCount(random: Random, rows: number): number {
  const most = Math.min(900, Math.ceil(rows / 50));
  for (;;) {
    const count = Math.floor((1 - random.next()) ** -0.995);
    if (count <= most) return count;
  }
}

function variantCount(random: Random, reviews: number): number {
  return random.chance(0.04 * Math.log(2 * reviews)) ? 2 + Math.floor(9 * random.next() ** 4) : 1;
}

function reviewer(rows: number, seed: number, random: Random): (launch: number) => Review {
  const sentences = Array.from({ length: 4096 }, () => inventSentence(random));
  const summaries = Array.from({ length: 512 }, () => inventSummary(random));
  const userOrder = permutation(36 ** 9, seed);
  return (launch) => {
    // A fifth of the reviews come from regulars, of whom the keenest write hundreds.
    const person = random.chance(0.2) ? Math.floor(rows * 0.03 * random.next() ** 1.75) : random.below(rows);
    const traits = new Random(seed, person + 1);
    const name = inventName(traits);
    const votes = Math.floor(12 * random.next() ** 5);
    const length = 2 + Math.floor(24.3 * random.next() * random.next() + 0.5);
    return {
      user: `${traits.chance(0.001) ? '#oc-R' : 'A'}${base36(traits.below(36 ** 4), 4)}${base36(userOrder(person), 9)}`,
      profile: traits.chance(0.25) ? `${name} "${inventName(traits)} fan"` : name,
      helpful: Math.round(votes * Math.sqrt(random.next())),
      votes,
      score: random.pick(SCORES),
      time: Math.round(launch + (LAST_DAY - launch) * Math.sqrt(random.next())) * DAY,
      summary: random.pick(summaries),
      text: Array.from({ length }, () => random.pick(sentences)).join(' '),
    };
  };
}

function base36(value: number, length: number): string {
  return value.toString(36).toUpperCase().padStart(length, '0');
}
