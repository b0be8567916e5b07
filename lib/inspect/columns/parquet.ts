import { describePath, EACH, type JsonPath } from '../../input/json/path.ts';
import { holdsNumbers, holdsTimes } from '../../input/parquet/decoders.ts';
import { schemaOf } from '../../input/parquet/file.ts';
import { elementOf, type Leaf, leavesOf, type Nesting } from '../../input/parquet/schema.ts';
import type { Source } from '../sources.ts';
import type { Column, Table } from './column.ts';

/** The columns that a Parquet file's schema lists. */
export function parquetTable({ name, localPath }: Source): Table {
  const notes: string[] = [];

  function columnsOf(nesting: Nesting, path: JsonPath): Column[] {
    const column = { name: describePath(path), path };
    if (nesting.kind === 'structure' && !isVariant(nesting, path)) {
      return nesting.members.flatMap(([key, member]) => columnsOf(member, [...path, key]));
    }
    if (nesting.kind === 'list' && !path.includes(EACH) && nesting.item.kind === 'structure') {
      return columnsOf(nesting.item, [...path, EACH]);
    }
    if (leavesOf(nesting).some(isInVariant)) {
      notes.push(`${column.name} is left out, as it holds variants, which mrpipe does not read.`);
      return [];
    }
    const value = nesting.kind === 'list' && !path.includes(EACH) ? nesting.item : nesting;
    return [{ ...column, storedAs: value.kind === 'value' ? storageOf(value.leaf) : 'json' }];
  }

  return { columns: columnsOf(schemaOf({ path: localPath as string, name }).row, []), notes };
}

function isVariant(nesting: Nesting, path: JsonPath): boolean {
  return path.length > 0 && leavesOf(nesting).every(isInVariant);
}

function isInVariant(leaf: Leaf): boolean {
  return leaf.some(({ element }) => element.logical_type?.type === 'VARIANT');
}

function storageOf(leaf: Leaf): Column['storedAs'] {
  const element = elementOf(leaf);
  if (holdsTimes(element)) return element.type === 'INT32' ? undefined : 'timestamp';
  if (!holdsNumbers(element)) return 'string';
  return ['FLOAT', 'DOUBLE'].includes(element.type ?? '') || element.logical_type?.type === 'FLOAT16'
    ? 'float'
    : undefined;
}
