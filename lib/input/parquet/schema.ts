import type { SchemaElement, SchemaTree } from 'hyparquet';
import { formatPath, type JsonPath } from '../json/path.ts';

/** A stored column: the nodes of the file's schema from its root down to it. */
export type Leaf = SchemaTree[];

/** A column as JSON would have it, without the groups that Parquet wraps lists and maps in. */
export type Nesting = { isOptional: boolean } & (
  | { kind: 'value'; leaf: Leaf }
  | { kind: 'structure'; members: [name: string, Nesting][] }
  | { kind: 'list'; item: Nesting }
  | { kind: 'map'; key: Nesting; value: Nesting }
);

export function elementOf(leaf: Leaf): SchemaElement {
  return leaf[leaf.length - 1].element;
}

/** A whole row. */
export function rowNesting(root: SchemaTree): Nesting {
  return { kind: 'structure', isOptional: false, members: membersOf([root]) };
}

/** In the order in which the file stores them. */
export function leavesOf(nesting: Nesting): Leaf[] {
  if (nesting.kind === 'value') return [nesting.leaf];
  if (nesting.kind === 'list') return leavesOf(nesting.item);
  return nesting.kind === 'map'
    ? [...leavesOf(nesting.key), ...leavesOf(nesting.value)]
    : nesting.members.flatMap(([, member]) => leavesOf(member));
}

/** What a path passes through, from `nesting` to its end. Undefined if the schema has no such path. */
export function along(nesting: Nesting, path: JsonPath): Nesting[] | undefined {
  const passed = [nesting];
  for (const step of path) {
    const next = stepInto(passed[passed.length - 1], step);
    if (!next) return undefined;
    passed.push(next);
  }
  return passed;
}

/** A nesting with only what a path, which it has, passes through and leads to. */
export function pruned(nesting: Nesting, [step, ...rest]: JsonPath): Nesting {
  if ((step as string | undefined) === undefined || nesting.kind === 'value') return nesting;
  const inner = pruned(stepInto(nesting, step) as Nesting, rest);
  if (nesting.kind === 'list') return { ...nesting, item: inner };
  return nesting.kind === 'map' ? { ...nesting, value: inner } : { ...nesting, members: [[step as string, inner]] };
}

/** By name, the paths that lead through structures alone, to anything that is none. */
export function pathsIn(nesting: Nesting, path: JsonPath = []): [string, JsonPath][] {
  if (nesting.kind !== 'structure') return path.length > 1 ? [[formatPath(path), path]] : [];
  return nesting.members.flatMap(([name, member]) => pathsIn(member, [...path, name]));
}

function stepInto(nesting: Nesting, step: string | number): Nesting | undefined {
  if (typeof step === 'number') return nesting.kind === 'list' ? nesting.item : undefined;
  if (nesting.kind === 'map') return nesting.value;
  return nesting.kind === 'structure' ? nesting.members.find(([name]) => name === step)?.[1] : undefined;
}

function membersOf(trees: SchemaTree[]): [string, Nesting][] {
  return trees[trees.length - 1].children.map((child) => [child.element.name, nestingOf([...trees, child])]);
}

/** Follows the format's rules for lists and maps, those for old files too. `isItem` is for one repeat of a node. */
function nestingOf(trees: SchemaTree[], isItem: boolean = false): Nesting {
  const { element, children } = trees[trees.length - 1];
  const isRepeated = (tree: SchemaTree): boolean => tree.element.repetition_type === 'REPEATED';
  if (element.repetition_type === 'REPEATED' && !isItem)
    return { kind: 'list', isOptional: false, item: nestingOf(trees, true) };
  const isOptional = element.repetition_type !== 'REQUIRED' && !isItem;
  if (element.type !== undefined && children.length === 0) return { kind: 'value', isOptional, leaf: trees };

  const annotation = element.converted_type ?? element.logical_type?.type ?? '';
  if (!/^(?:LIST|MAP)/.test(annotation) || children.length !== 1 || !isRepeated(children[0])) {
    return { kind: 'structure', isOptional, members: membersOf(trees) };
  }
  const [repeated] = children;
  const inner = membersOf([...trees, repeated]).map(([, member]) => member);
  if (annotation !== 'LIST' && inner.length === 2 && inner[0].kind === 'value') {
    return { kind: 'map', isOptional, key: inner[0], value: inner[1] };
  }
  const isWrapper =
    inner.length === 1 &&
    !isRepeated(repeated.children[0]) &&
    !['array', `${element.name}_tuple`].includes(repeated.element.name);
  return { kind: 'list', isOptional, item: isWrapper ? inner[0] : nestingOf([...trees, repeated], true) };
}
