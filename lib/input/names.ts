import type { Field, Fields } from './dataset.ts';
import { describePath, parsePath } from './json/path.ts';

const MOST_NAMES_SHOWN = 30;
// Spelled out, as Unicode's letter classes are slow to compile.
const PUNCTUATION = /[\s!-/:-@[-`{-~]/g;
const COMPRESSED = /\.(?:gz|gzip|bz2|zstd?|xz|lz4|snappy|sz|deflate)$/i;

/** The place of each field that some cell clearly names. */
export function matchColumns(cells: readonly string[], fields: Fields): Record<string, number> {
  const keys = cells.map(nameKey);
  const places = Object.entries(fields).map(
    ([name, field]) => [name, placesOf(name, field, cells, keys).at(0)] as const,
  );
  return Object.fromEntries(places.filter(([, place]) => place !== undefined)) as Record<string, number>;
}

/** The columns of a header that clearly name a field, given their `nameKey`s. Its own name wins over its aliases. */
export function placesOf(name: string, field: Field, header: readonly string[], keys: readonly string[]): number[] {
  const { path, mainAlias, aliases } = field;
  // A path may quote the one key that it is.
  const forms = path === undefined ? [] : path.startsWith('["') ? [path, describePath(parsePath(path))] : [path];
  const exact = forms.map((form) => placesExactly(form, header)).find((places) => places.length > 0);
  if (exact) return exact;
  const tiers = [path === undefined ? [] : [path], [name], mainAlias === undefined ? [] : [mainAlias], aliases];
  return tiers.map((names) => placesNamed(names, keys)).find((places) => places.length > 0) ?? [];
}

export function placesExactly(name: string, header: readonly string[]): number[] {
  const places = [...header.keys()];
  const same = places.filter((place) => header[place] === name);
  return same.length > 0 ? same : places.filter((place) => header[place].trim() === name);
}

export function placesNamed(names: readonly string[] | undefined, keys: readonly string[]): number[] {
  return [...new Set(names?.map(knownKey))].flatMap((key) =>
    keys.includes(key) ? [...keys.keys()].filter((place) => keys[place] === key) : [],
  );
}

/** The names that a header may clearly give a field, as `nameKey` has them. */
export function keysOf(name: string, field: Field): string[] {
  return [name, field.path ?? name, field.mainAlias ?? name, ...(field.aliases ?? [])].map(knownKey);
}

const knownKeys = new Map<string, string>();

// A dataset's names are looked for in many rows of every file.
function knownKey(name: string): string {
  if (!knownKeys.has(name)) knownKeys.set(name, nameKey(name));
  return knownKeys.get(name) as string;
}

export function withoutCodecSuffix(name: string): string {
  return name.replace(COMPRESSED, '');
}

/** A file's name, less any compression suffix and then its last extension. */
export function stemOf(name: string): string {
  return withoutCodecSuffix(name).replace(/(?<=.)\.[^.]*$/s, '');
}

/** A name without its case, spacing and punctuation: `Start Date` matches `start_date`. */
export function nameKey(name: string): string {
  // A path through each item of a list is not like one through a single object.
  const marked = name.includes('[*]') ? name.replace(/\[\*\](?=.)/g, '\0') : name;
  return marked.normalize('NFKC').toLowerCase().replace(PUNCTUATION, '');
}

export function listNames(names: readonly string[]): string {
  const named = names.map((name) => name.trim().slice(0, 60)).filter(Boolean);
  const more = named.length - MOST_NAMES_SHOWN;
  return named.slice(0, MOST_NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
