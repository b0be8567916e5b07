import { Failure, UsageError } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import type { SniffRequest } from '../format.ts';
import { describePath, EACH, formatPath, type JsonPath, parsePath } from '../json/path.ts';
import { nameKey } from '../names.ts';

// What JSON and Parquet share, whose columns may be nested.

/** The paths that the fields and `--column` give. */
export function wantedPaths({ selection, overrides }: SniffRequest): string[] {
  const { fields } = selection.dataset;
  const given = Object.entries(overrides.column ?? {});
  for (const [field, path] of given) {
    if (fields[field].kind === 'list' || !parsePath(path).includes(EACH)) continue;
    throw new UsageError(
      `--column ${field}=${path} gives many values, and ${field} is no field.list(). Take one with [0].`,
    );
  }
  return [...Object.values(fields).flatMap(({ path }) => path ?? []), ...given.map(([, path]) => path)];
}

/**
 * The names under which nested data offers its columns, as if they were a header: its keys, then its other paths.
 * `wanted` are the paths that the user wrote, which `nested` has under those very texts.
 */
export function namedPaths(
  keys: Iterable<string>,
  nested: Map<string, JsonPath>,
  wanted: readonly string[],
): [string, JsonPath][] {
  // Where a key has a dot and there is such a path too, the key is the one that takes quotes.
  const isPathToo = (key: string): boolean => wanted.includes(key) && (nested.get(key)?.length ?? 0) > 1;
  const named = [...keys].map((key): [string, JsonPath] => [isPathToo(key) ? formatPath([key]) : key, [key]]);
  const names = new Set(named.map(([name]) => name));
  // `user.id` may stand for `user_id`, but not beside it.
  const taken = new Set([...names].map(nameKey));
  return [
    ...named,
    ...[...nested].filter(([name]) => !names.has(name) && (wanted.includes(name) || !taken.has(nameKey(name)))),
  ];
}

/**
 * A field whose path is not found goes by its name, since one dataset may serve nested files and flat ones. That may
 * also hide a misspelt path, so each such field gives a doubt. One that would get the very container that its path
 * leads into is refused.
 */
export function doubtsOfPaths(
  columns: Record<string, JsonPath>,
  file: { names: string[]; isContainer: (key: string) => boolean },
  { name, selection, overrides }: SniffRequest,
): string[] {
  return selection.columns.flatMap((field) => {
    const { path } = selection.dataset.fields[field];
    if (path === undefined || !Object.hasOwn(columns, field) || Object.hasOwn(overrides.column ?? {}, field)) return [];
    const [found, steps] = [describePath(columns[field]), parsePath(path)];
    if ([path, describePath(steps)].some((form) => nameKey(form) === nameKey(found))) return [];
    if (found === steps[0] && file.isContainer(found)) {
      throw new Failure(
        `${name} has nothing at ${path}, the path of ${field}.${nearest(path, file.names)} mrpipe inspect lists its paths.`,
      );
    }
    return [`seems to have no ${path}, so ${field} was read from ${found}. Check the path.`];
  });
}
