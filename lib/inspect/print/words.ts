import { DAY, dayOf } from '../../base/calendar.ts';
import { counted, plainNumber, withCommas } from '../../base/numbers.ts';
import { shortened } from '../../base/text.ts';
import type { Value } from '../../input/cells/cell.ts';
import type { Inspection } from '../inspect.ts';
import { isEmpty } from '../summary.ts';
import type { Verdict } from '../types/verdict.ts';

const LONGEST_TEXT_OF_A_FAULT = 50;

export function describeExtent({ rows, leftOut, isComplete, layouts }: Inspection): string {
  const others = leftOut > 0 ? ` and left out ${withCommas(leftOut)}` : '';
  if (isComplete) return `Read ${counted(rows, 'row')}${others}, which is all.`;
  const which =
    layouts.size === 1 ? `the first ${counted(rows, 'row')}` : `${counted(rows, 'row')} from the heads of the files`;
  return `Read only ${which}${others}. Later ones may differ: --all reads everything.`;
}

/** A sentence, and then an indented line for each of the first rows that were left out. */
export function describeFaults({ leftOut, faults, columns }: Inspection): string[] {
  if (leftOut === 0) return [];
  const lines = faults.map(({ file, line, column, reason, text }) => {
    // Only a row that is a cell short gets as far as to be rejected by a field.
    const cause = column === null ? reason : `too few cells, so ${column} is ${reason}`;
    return `  ${file}, line ${line}: ${cause}: ${shortened(text, LONGEST_TEXT_OF_A_FAULT)}`;
  });
  const lacksLast = faults.find(({ column, reason }) => reason === 'empty' && column === columns.at(-1)?.field);
  return [
    `Left out ${counted(leftOut, 'row')} that a run rejects too:`,
    ...lines,
    ...(leftOut > faults.length ? [`  and ${withCommas(leftOut - faults.length)} more`] : []),
    ...(lacksLast ? [`If they only leave off their last cell, give ${lacksLast.column} allowEmpty: true.`] : []),
  ];
}

/** A value as it was read, for a person. */
export function shown(value: Value, { type, item }: Verdict): string {
  if (Array.isArray(value)) return `[${value.map((each) => shown(each, item as Verdict)).join(', ')}]`;
  if (isEmpty(value)) return '';
  if (typeof value !== 'number') return String(value);
  if (type === 'date') return dayOf(value);
  if (type !== 'dateTime') return plainNumber(value).length > 24 ? `${value}` : plainNumber(value);
  return `${dayOf(value)} ${new Date((((value % DAY) + DAY) % DAY) * 1000).toISOString().slice(11, 19)}`;
}
