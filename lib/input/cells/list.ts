import type { Field } from '../dataset.ts';
import { DEEPEST, depthOf, markedCellAt, NUMBER_MARK, parseMarked } from '../json/record.ts';
import type { Notation } from '../layout.ts';
import { type CellReader, cellReader, isTime, Problem, type Value } from './cell.ts';
import type { OffsetRule } from './dates.ts';

const NO_LIST = new Problem('not a list');
const NO_SEPARATOR = new Problem('not a JSON array, and its field has no separator');

/** Reads a trimmed cell that is not empty. One bad item is the whole cell's problem. */
export function listReader(field: Field, notation: Notation, dropOffset?: OffsetRule): CellReader {
  const item = field.item as Field;
  const readText = cellReader(item, notation, dropOffset);
  // A bare number in JSON has a decimal point, whatever the file's other cells have.
  const readNumber = cellReader(item, { ...notation, decimal: 'point' });
  return (cell) => {
    const items = itemsOf(cell, field);
    if (items instanceof Problem) return items;
    const values: Value[] = [];
    for (const each of items) {
      const value = (isNumber(each) ? readNumber : readText)(markedCellAt(each, []));
      if (value instanceof Problem) return new Problem(`item ${values.length + 1} is ${value.reason}`);
      values.push(value);
    }
    return values;
  };
}

export function itemsInDoubt(field: Field, cell: string): string[] {
  const item = field.item as Field;
  const items = itemsOf(cell, field);
  if (items instanceof Problem) return [];
  const texts = items.filter((each) => isTime(item) || !isNumber(each)).map((each) => markedCellAt(each, []).trim());
  return item.kind === 'list' ? texts.flatMap((text) => itemsInDoubt(item, text)) : texts;
}

/** JSON comes first, as a result holds its lists so, and the next job may read it with the same field. */
function itemsOf(cell: string, { separator }: Field): unknown[] | Problem {
  const container = containerIn(cell);
  if (container !== undefined) return Array.isArray(container) ? container : NO_LIST;
  if (separator === undefined) return NO_SEPARATOR;
  return cell.split(separator === ' ' ? /[ \t]+/ : separator);
}

function containerIn(cell: string): unknown {
  if (!/^[[{]/.test(cell) || !/[\]}]$/.test(cell) || (cell.length > DEEPEST && depthOf(cell) > DEEPEST))
    return undefined;
  try {
    return parseMarked(cell);
  } catch {
    return undefined;
  }
}

function isNumber(item: unknown): boolean {
  return typeof item === 'string' && item.startsWith(NUMBER_MARK);
}
