import { assembleLists } from 'hyparquet/src/assemble.js';
import type { JsonPath } from '../json/path.ts';
import { markedCellAt, NUMBER_MARK } from '../json/record.ts';
import { holdsNumbers, holdsTimes } from './decoders.ts';
import type { LevelledPage } from './pages.ts';
import { elementOf, type Leaf, leavesOf, type Nesting } from './schema.ts';

/** Makes a value of what each of its leaves has for it, which is wrapped in a list for each optional or repeated group. */
type Builder = (parts: unknown[]) => unknown;

/** Each row's cell at a path, as JSON gives it for the same record. `pages` are those of each leaf of `row`. */
export function* nestedCells(
  row: Nesting,
  path: JsonPath,
  pages: Iterable<LevelledPage>[],
  size: number,
): Generator<string[], never> {
  const build = builderOf(row);
  const leaves = leavesOf(row).map((leaf, i) => partsOf(leaf, pages[i]));
  for (;;) {
    const cells: string[] = [];
    while (cells.length < size) {
      const parts = leaves.map((leaf) => leaf.next());
      if (parts.some(({ done }) => done)) break;
      cells.push(markedCellAt(build(parts.map(({ value }) => value)), path));
    }
    if (cells.length === 0) throw new Error(`the column ${path[0]} has too few rows`);
    yield cells;
  }
}

/** What one leaf has for each row. A row may go on in the next page, so the last of a page waits for that. */
function* partsOf(leaf: Leaf, pages: Iterable<LevelledPage>): Generator<unknown, undefined> {
  const element = elementOf(leaf);
  const isNumber = holdsNumbers(element) && !holdsTimes(element);
  const valueOf = (cell: string): unknown => {
    if (element.type === 'BOOLEAN') return cell === 'true';
    return isNumber ? (cell === '' ? null : NUMBER_MARK + cell) : cell;
  };
  const fullest = leaf.slice(1).filter((tree) => tree.element.repetition_type !== 'REQUIRED').length;
  let [repetitions, definitions, values]: [number[], number[], unknown[]] = [[], [], []];
  function take(count: number): unknown[] {
    if (count === 0) return [];
    if (repetitions[0] !== 0) throw new Error(`the column ${element.name} starts in the middle of a row`);
    const levels = definitions.splice(0, count);
    const present = values.splice(0, levels.filter((level) => level === fullest).length);
    return assembleLists([], levels, repetitions.splice(0, count), present, leaf) as unknown[];
  }
  for (const page of pages) {
    repetitions = repetitions.concat(Array.from(page.repetitions));
    definitions = definitions.concat(Array.from(page.definitions));
    values = values.concat((page.values as string[]).map(valueOf));
    yield* take(Math.max(0, repetitions.lastIndexOf(0)));
  }
  yield* take(repetitions.length);
}

function builderOf(nesting: Nesting): Builder {
  if (nesting.kind === 'value') return ([value]) => value;
  const build = presentBuilderOf(nesting);
  if (!nesting.isOptional) return build;
  return (parts) => itemsOf(parts, build).at(0) ?? null;
}

function presentBuilderOf(nesting: Exclude<Nesting, { kind: 'value' }>): Builder {
  if (nesting.kind === 'list') {
    const item = builderOf(nesting.item);
    return (parts) => itemsOf(parts, item);
  }
  if (nesting.kind === 'map') {
    const value = builderOf(nesting.value);
    const entry = ([key, ...others]: unknown[]): [string, unknown] => [markedCellAt(key, []), value(others)];
    return (parts) => Object.fromEntries(itemsOf(parts, entry));
  }
  let count = 0;
  const members = nesting.members.map(([name, member]) => ({
    name,
    build: builderOf(member),
    from: count,
    until: (count += leavesOf(member).length),
  }));
  return (parts) =>
    Object.fromEntries(members.map(({ name, build, from, until }) => [name, build(parts.slice(from, until))]));
}

function itemsOf<Item>(parts: unknown[], build: (parts: unknown[]) => Item): Item[] {
  const lists = parts as unknown[][];
  if (lists.some((list) => list.length !== lists[0].length)) throw new Error('the members of a structure disagree');
  return (lists.at(0) ?? []).map((_, i) => build(lists.map((list) => list[i])));
}
