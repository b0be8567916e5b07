import { takesEmpty } from '../cells/cell.ts';
import { candidatesIn, suppliedFields } from '../columns/bind.ts';
import { namedPaths, wantedPaths } from '../columns/paths.ts';
import type { SniffRequest } from '../format.ts';
import { formatPath, type JsonPath, parsePath } from './path.ts';
import { isContainer, itemsAt, type JsonRecord } from './record.ts';

const SAMPLE_RECORDS = 100;
// How far a key that is needed is looked for. One that is not met by then is taken to be spelled as its field is.
const MOST_SEARCHED = 2 ** 23;
const MOST_PATHS = 2000;
const DEEPEST_LISTED = 4;

export interface Survey {
  /** The first records. */
  sample: JsonRecord[];
  /** By name, the paths that fields may be at. */
  paths: Map<string, JsonPath>;
  /** By field, the name of a path that was not met, and was added because the field may be empty. */
  lacking: Record<string, string>;
  /** Whether a key was met, and never with anything but a container or null. */
  isContainer: (key: string) => boolean;
}

/** Lists the paths in the first records. It reads on while a needed field has none. */
export async function survey(records: AsyncIterable<JsonRecord | undefined>, request: SniffRequest): Promise<Survey> {
  const { selection, overrides } = request;
  const { fields } = selection.dataset;
  const wanted = wantedPaths(request);
  const unmet = new Map(wanted.map((name) => [name, parsePath(name)]));
  const sample: JsonRecord[] = [];
  const [keys, plainKeys, nested] = [new Set<string>(), new Set<string>(), new Map<string, JsonPath>()];
  const holdsContainers = (key: string): boolean => keys.has(key) && !plainKeys.has(key);
  const listed = (): Map<string, JsonPath> => new Map(namedPaths(keys, nested, wanted));
  const isGiven = (field: string): boolean => Object.hasOwn(overrides.column ?? {}, field);
  const pathOf = (field: string): string | undefined =>
    isGiven(field) ? overrides.column?.[field] : fields[field].path;
  // Where a path's first key is there, the rest may yet come, and the field's own name must not be taken meanwhile.
  const isBegun = (field: string): boolean => {
    const path = unmet.get(pathOf(field) ?? '') ?? [];
    return path.length > 1 && holdsContainers(path[0] as string) && !keys.has(pathOf(field) as string);
  };

  let [count, size] = [0, 0];
  for await (const record of records) {
    size += record?.text.length ?? 100;
    if (!record && size > MOST_SEARCHED) break;
    if (!record) continue;
    if (count++ < SAMPLE_RECORDS) sample.push(record);
    for (const [key, value] of Object.entries(record.values)) {
      if (keys.size < MOST_PATHS) keys.add(key);
      if (value !== null && !isContainer(value) && keys.has(key)) plainKeys.add(key);
    }
    listNested(record.values, [], nested);
    for (const [name, path] of unmet) {
      if (!itemsAt(record.values, path)?.some((value) => value !== undefined)) continue;
      nested.set(name, path);
      unmet.delete(name);
    }
    if (size > MOST_SEARCHED) break;
    if (count % SAMPLE_RECORDS !== 0 || selection.columns.some(isBegun)) continue;
    if (missingIn(listed(), request).length === 0) break;
  }

  // A key that no record has is an empty cell in each, which is no fault where that is allowed or there are no records.
  const paths = listed();
  const lacking: Record<string, string> = {};
  const [missing, names] = [missingIn(paths, request), [...paths.keys()]];
  const candidates = candidatesIn(names, request);
  const takesItsContainer = (field: string): boolean =>
    isBegun(field) &&
    Object.hasOwn(candidates, field) &&
    names[candidates[field][0]] === parsePath(pathOf(field) as string)[0];
  for (const field of new Set([...missing, ...selection.columns.filter(takesItsContainer)])) {
    if (sample.length > 0 && !takesEmpty(fields[field])) continue;
    // A path that --column gives is refused if it is not met, unless lists that were all empty may have hidden it.
    if (sample.length > 0 && isGiven(field) && !(isBegun(field) && fields[field].kind === 'list')) continue;
    const path = pathOf(field);
    paths.set(path ?? field, path === undefined ? [field] : parsePath(path));
    lacking[field] = path ?? field;
  }
  return { sample, paths, lacking, isContainer: holdsContainers };
}

/** The fields that are needed, or that `--column` names, and that none of some paths is. */
export function missingIn(paths: Map<string, JsonPath>, request: SniffRequest): string[] {
  const found = [...Object.keys(candidatesIn([...paths.keys()], request)), ...suppliedFields(request)];
  return [...new Set([...request.selection.columns, ...Object.keys(request.overrides.column ?? {})])].filter(
    (field) => !found.includes(field),
  );
}

function listNested(container: object, path: JsonPath, found: Map<string, JsonPath>): void {
  const entries: [string | number, unknown][] = Array.isArray(container)
    ? [...container.slice(0, 1).entries()]
    : Object.entries(container);
  for (const [step, value] of entries) {
    if (found.size >= MOST_PATHS) return;
    const inner = [...path, step];
    if (path.length > 0 && (!isContainer(value) || Array.isArray(value))) found.set(formatPath(inner), inner);
    if (isContainer(value) && path.length < DEEPEST_LISTED) listNested(value, inner, found);
  }
}
