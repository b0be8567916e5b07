export * from '../protocol/option-variables.ts';
