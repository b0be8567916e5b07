export { ProcessGroups } from './child.ts';
