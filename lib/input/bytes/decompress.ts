export { decompressed } from '../../codecs/codecs.ts';
