import { readFileSync } from 'node:fs';
import type { Layout } from '../input/layout.ts';
import { decodeSources, type Source as AnySource } from '../protocol/sources.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';

export { encodeSources, sourceFinder } from '../protocol/sources.ts';
export type Source = AnySource<Layout>;

export function givenSources(): Source[] | undefined {
  const given = process.env[TASK_VARIABLES.sources];
  if (!given) return undefined;
  return decodeSources(given.startsWith('@') ? readFileSync(given.slice(1), 'utf8') : given);
}
