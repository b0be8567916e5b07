export { encodeStepRules } from '../protocol/task-environment.ts';
