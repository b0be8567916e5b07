import type { Random } from './random.ts';

const STARTS = 'Al Bel Bran Cor Dal El Fen Gal Har Jas Kel Lin Mar Nor Or Pen Quin Ros Sil Tor Ul Ver Wes Zen'.split(
  ' ',
);
const MIDDLES = ['', '', ...'a e i o an en er in or ing'.split(' ')];
const ENDS = 'ton ford wick dale mont tex via lux gen field stone bury tis ra con mark well gate'.split(' ');

/** An invented proper name, such as `Belanwick`. */
export function inventName(random: Random): string {
  return random.pick(STARTS) + random.pick(MIDDLES) + random.pick(ENDS);
}
