export { isSplittable } from '../../codecs/hadoop.ts';
