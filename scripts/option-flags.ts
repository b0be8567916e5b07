export { declareOptions, textsOf } from './command-line.ts';
