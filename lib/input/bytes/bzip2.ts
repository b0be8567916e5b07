export { decode as bunzip } from '../../codecs/bzip2.ts';
