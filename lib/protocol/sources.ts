import { Failure } from '../base/errors.ts';

/** An input file as the launcher describes it to a task, since only a file's first split sees its header. */
export interface Source<Layout = unknown> {
  dataset: string;
  /** As the user named it. */
  name: string;
  /** Where the task finds it. A side input's is a name in the working directory. */
  path: string;
  /** What the input layer sniffed. */
  layout?: Layout;
}

/** Each layout is sent once, as many files share it, but for the `constants` that their names give. */
type Packed<Layout> = [
  layouts: (Layout | null)[],
  files: [dataset: string, name: string, path: string, layout: number, constants?: object][],
];

/** Text with no space or quote, fit for `-cmdenv` and SQL. */
export function encodeSources(sources: readonly Source[]): string {
  const numbers = new Map<string, number>();
  const files = sources.map(({ dataset, name, path, layout }) => {
    const { constants, ...shared } = (layout ?? {}) as { constants?: object };
    const json = JSON.stringify(layout ? shared : null);
    if (!numbers.has(json)) numbers.set(json, numbers.size);
    return [dataset, name, path, numbers.get(json), ...(constants ? [constants] : [])];
  });
  return Buffer.from(`[[${[...numbers.keys()].join()}],${JSON.stringify(files)}]`).toString('base64url');
}

export function decodeSources<Layout>(encoded: string): Source<Layout>[] {
  const [layouts, files] = JSON.parse(Buffer.from(encoded, 'base64url').toString()) as Packed<Layout>;
  return files.map(([dataset, name, path, number, constants]) => {
    const layout = layouts[number] ?? undefined;
    return { dataset, name, path, layout: layout && constants ? { ...layout, constants } : layout };
  });
}

/** Finds a source by what an engine calls it: a path, or a URI that may name the host and may be percent-encoded. */
export function sourceFinder<Layout>(sources: readonly Source<Layout>[]): (location: string) => Source<Layout> {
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
