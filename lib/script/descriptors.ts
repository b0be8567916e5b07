export { writeAll } from '../base/descriptors.ts';
