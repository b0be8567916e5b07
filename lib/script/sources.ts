import { readFileSync } from 'node:fs';
import type { Layout } from '../input/layout.ts';
import { Failure } from '../base/errors.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';

/** An input file as the launcher describes it to a task, since only a file's first split sees its header. */
export interface Source {
  dataset: string;
  /** As the user named it. */
  name: string;
  /** Where the task finds it. A side input's is a name in the working directory. */
  path: string;
  /** Absent for plain lines. */
  layout?: Layout;
}

/** Many files share few layouts. */
type Packed = [layouts: (Layout | null)[], files: [dataset: string, name: string, path: string, layout: number][]];

/** Text with no space or quote, fit for `-cmdenv` and SQL. */
export function encodeSources(sources: readonly Source[]): string {
  const numbers = new Map<string, number>();
  const files = sources.map(({ dataset, name, path, layout }) => {
    const json = JSON.stringify(layout ?? null);
    if (!numbers.has(json)) numbers.set(json, numbers.size);
    return [dataset, name, path, numbers.get(json)];
  });
  return Buffer.from(`[[${[...numbers.keys()].join()}],${JSON.stringify(files)}]`).toString('base64url');
}

/** What the launcher said, if it did. A list too long for a variable comes as `@` and a file's name. */
export function givenSources(): Source[] | undefined {
  const given = process.env[TASK_VARIABLES.sources];
  if (!given) return undefined;
  const encoded = given.startsWith('@') ? readFileSync(given.slice(1), 'utf8') : given;
  const [layouts, files] = JSON.parse(Buffer.from(encoded, 'base64url').toString()) as Packed;
  return files.map(([dataset, name, path, layout]) => ({ dataset, name, path, layout: layouts[layout] ?? undefined }));
}

/** Finds a source by what an engine calls it: a path, or a URI that may name the host and may be percent-encoded. */
export function sourceFinder(sources: readonly Source[]): (location: string) => Source {
  const exact = new Map(sources.map((source) => [source.path, source]));
  const byPath = new Map(sources.map((source) => [pathPart(source.path), source]));
  return (location) => {
    const path = pathPart(location);
    const found =
      exact.get(location) ??
      byPath.get(path) ??
      byPath.get(percentDecoded(path)) ??
      // A converted file is a folder of parts.
      byPath.get(path.replace(/\/[^/]*$/, ''));
    if (found) return found;
    throw new Failure(`${location} is not among the files that this command was made for. Run mrpipe explain again.`);
  };
}

function pathPart(location: string): string {
  return location.replace(/^[a-z][a-z0-9+.-]*:(\/\/[^/]*)?/i, '').replace(/\/{2,}/g, '/');
}

function percentDecoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
