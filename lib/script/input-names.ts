import { resolve } from 'node:path';
import type { TaskContext } from './context.ts';
import { pathIn } from './io.ts';
import { splitsOf } from './splits.ts';

type Split = ReturnType<typeof splitsOf> extends Generator<infer Each> ? Each : never;

// Hadoop's name for the variable, and its older one.
const FILE_VARIABLES = ['mapreduce_map_input_file', 'map_input_file'];

/**
 * A mapper's splits, each under the name that the user gave its file. While one is read, Hadoop's variable names that
 * file, although no engine but Hadoop's gives a task only one.
 */
export function* namedSplitsOf(dataset: string, context: TaskContext): Generator<Split> {
  const { io, environment, args } = context;
  const listed = environment.hasInputList ? readList(io.input()) : undefined;
  const files = listed?.map(({ path }) => path) ?? args.files;
  const names = new Map(listed?.map(({ path, name }) => [path, name]));
  let paths: Map<string, string> | undefined;
  for (const split of splitsOf(dataset, { ...context, args: { ...args, files } })) {
    let location: string | undefined;
    // A range has a `uri` if its path is that of a local copy.
    if (split.kind === 'file') location = (split as { uri?: string }).uri ?? `file:${resolve(pathIn(io, split.path))}`;
    else if (split.kind === 'stream') location = environment.inputPath && `file:${environment.inputPath}`;
    else if (environment.hasTaggedLines) {
      paths ??= new Map(environment.sources()?.map(({ name, path }) => [name, path]));
      location = paths.get(split.name);
    }
    // A cluster reads a staged or converted copy, whose name is only a number.
    if (
      (location ?? io.env.mapreduce_map_input_file)?.includes('/mrpipe-staged-') ||
      location?.startsWith('converted-')
    )
      location = /^[a-z][a-z0-9+.-]+:\//i.test(split.name) ? split.name : `file:${split.name}`;
    if (location) for (const variable of FILE_VARIABLES) io.setVariable?.(variable, location);
    yield { ...split, name: names.get(split.name) ?? split.name };
  }
}

function readList(input: Iterable<Buffer>): { path: string; name: string }[] {
  const words = Buffer.concat(Array.from(input, (chunk) => Buffer.from(chunk)))
    .toString()
    .split('\0');
  return Array.from({ length: words.length >> 1 }, (_, i) => ({ path: words[2 * i], name: words[2 * i + 1] }));
}
