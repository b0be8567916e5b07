import { permutation } from '../generate/random.ts';

const SHORT = 26 ** 3;
const LONG = 26 ** 4;

/** Names the tickers of a seed, all distinct. Prices and companies share them, whatever their sizes. */
export function tickerNames(seed: number): (index: number) => string {
  const shortOrder = permutation(SHORT, seed);
  const longOrder = permutation(LONG, seed);
  return (index) => {
    if (index % 2 === 0 && index / 2 < SHORT) return letters(shortOrder(index / 2), 3);
    const lap = Math.floor(index / LONG);
    return letters(longOrder(index % LONG), 4) + (lap > 0 ? `^${lap}` : '');
  };
}

function letters(value: number, length: number): string {
  const digits = [...value.toString(26).padStart(length, '0')];
  return String.fromCharCode(...digits.map((digit) => 65 + parseInt(digit, 26)));
}
