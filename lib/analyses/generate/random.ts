/** Seeded random numbers. Each `stream` of a seed is a sequence of its own. */
export class Random {
  private readonly key: number;
  private counter = 0;
  private laps = 0;

  constructor(seed: number, stream: number = 0) {
    this.key = hash(scramble(seed), stream);
  }

  /** From 0 up to, but never, 1. */
  next(): number {
    this.counter = (this.counter + 1) | 0;
    if (this.counter === 0) this.laps++;
    return noise(this.key + this.laps, this.counter);
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** Nearly normal, with mean 0 and deviation 1. */
  normal(): number {
    return (this.next() + this.next() + this.next() - 1.5) * 2;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

/** A random number from 0 up to 1 that depends on its arguments alone, for data that is made in any order. */
export function noise(key: number, index: number): number {
  return (hash(key, index) >>> 0) / 2 ** 32;
}

export function hash(key: number, index: number): number {
  return scramble(scramble(index) + key);
}

/** A list in which each value occurs as often as its weight says, for `pick`. */
export function weighted<T>(weights: readonly (readonly [value: T, weight: number])[]): T[] {
  return weights.flatMap(([value, weight]) => new Array<T>(weight).fill(value));
}

/** Maps 0 to `size` - 1 onto themselves in random order, with no table: a Feistel network, repeated until it fits. */
export function permutation(size: number, seed: number): (index: number) => number {
  const side = Math.ceil(Math.sqrt(size));
  const keys = [1, 2, 3, 4].map((round) => hash(scramble(seed), -round));
  return (index) => {
    do {
      let left = Math.floor(index / side);
      let right = index - left * side;
      for (const key of keys) {
        const mixed = left + Math.floor(noise(key, right) * side);
        left = right;
        right = mixed < side ? mixed : mixed - side;
      }
      index = left * side + right;
    } while (index >= size);
    return index;
  };
}

// MurmurHash3's finalizer, after an offset that keeps 0 from mapping to itself.
function scramble(value: number): number {
  let bits = (value + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

const STARTS = 'Al Bel Bran Cor Dal El Fen Gal Har Jas Kel Lin Mar Nor Or Pen Quin Ros Sil Tor Ul Ver Wes Zen'.split(
  ' ',
);
const MIDDLES = ['', '', ...'a e i o an en er in or ing'.split(' ')];
const ENDS = 'ton ford wick dale mont tex via lux gen field stone bury tis ra con mark well gate'.split(' ');

/** An invented proper name, such as `Belanwick`. */
export function inventName(random: Random): string {
  return random.pick(STARTS) + random.pick(MIDDLES) + random.pick(ENDS);
}
