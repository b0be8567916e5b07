export { simulate } from './chain/simulate.ts';
