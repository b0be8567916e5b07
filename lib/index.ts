export { dataset, field } from './input/dataset.ts';
