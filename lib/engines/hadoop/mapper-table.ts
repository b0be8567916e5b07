// Streaming has one mapper a job. For a step that has several, that is the wrapper, which looks up its file here.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Command, Step } from '../../hadoop/step.ts';
import type { InputMapper } from '../../job/steps.ts';
import { sourceFinder } from '../../protocol/sources.ts';

/** Holds the table. A long one comes as `@` and the name of a shipped file. */
export const MAPPERS_VARIABLE = 'MRPIPE_TASK_MAPPERS';

/** A mapper, with the variables in which it differs from its step. It lacks those that are null. */
export interface TableEntry {
  inputs: string[];
  command: Command;
  variables: Record<string, string | null>;
}

/** Text with no space or quote, fit for `-cmdenv`. */
export function encodeMappers(mappers: readonly InputMapper[], shared: Step['env']): string {
  const entries = mappers.map(({ inputs, command, env }): TableEntry => {
    const differing = Object.keys({ ...shared, ...env }).filter((name) => env[name] !== shared[name]);
    return { inputs, command, variables: Object.fromEntries(differing.map((name) => [name, env[name] ?? null])) };
  });
  return deflateRawSync(JSON.stringify(entries)).toString('base64url');
}

export function decodeMappers(encoded: string): TableEntry[] {
  return JSON.parse(inflateRawSync(Buffer.from(encoded, 'base64url')).toString()) as TableEntry[];
}

/** The mapper of the file that Hadoop names to a task. An input is that file, or its folder. */
export function mapperOf<Mapper extends { inputs: string[] }>(mappers: readonly Mapper[], file: string): Mapper {
  const sources = mappers.flatMap(({ inputs }, index) =>
    inputs.map((path) => ({ dataset: `${index}`, name: path, path })),
  );
  return mappers[Number(sourceFinder(sources)(file).dataset)];
}
