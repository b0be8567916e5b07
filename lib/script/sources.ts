export * from '../protocol/sources.ts';
