import type { Random } from '../generate/random.ts';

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
export function inventSentence(random: Random): string {
  return random
    .pick(SENTENCES)
    .replace('FOOD', random.pick(FOODS))
    .replace('VERDICT', random.pick(VERDICTS))
    .replace('EATERS', random.pick(EATERS));
}

export function inventSummary(random: Random): string {
  const [food, verdict] = [random.pick(FOODS), random.pick(VERDICTS)];
  return random.pick([`The ${food} is ${verdict}`, `Honestly, ${verdict}`, `Good ${food}`, `Café ${food}`, verdict]);
}
