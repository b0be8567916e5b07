import { DAY } from '../../base/calendar.ts';
import { boundsOf, Problem, TIME_BOUNDS } from '../cells/cell.ts';
import type { ParquetLayout } from '../layout.ts';
import { KEPT } from '../rows/table.ts';
import { inSeconds, IRREGULAR } from '../text/scan/columns.ts';
import type { NeededColumn } from './columns.ts';
import { type Indexed, isIndexed, lookUp } from './values.ts';

/** What a field makes of each entry of a dictionary. */
interface CheckedDictionary {
  dictionary: Float64Array;
  /** Undefined if every entry plainly keeps the rules. */
  states: Uint8Array | undefined;
  values: Float64Array;
}

/** Checks one column's numbers against its field, and makes its values. A dictionary is gone through only once. */
export class NumberTaker {
  readonly column: NeededColumn;
  private readonly layout: ParquetLayout;
  private readonly readCell: (cell: string) => unknown;
  private readonly output: Float64Array | undefined;
  private checked: CheckedDictionary | undefined;

  /** There is no `output` for a column that no one reads. */
  constructor(
    column: NeededColumn,
    layout: ParquetLayout,
    readCell: (cell: string) => unknown,
    output: Float64Array | undefined,
  ) {
    this.column = column;
    this.layout = layout;
    this.readCell = readCell;
    this.output = output;
  }

  /** Marks as irregular the rows whose value does not plainly keep the rules. */
  take(numbers: Float64Array | Indexed, states: Uint8Array): void {
    if (!isIndexed(numbers)) {
      this.check(numbers, states);
      if (this.output) this.convert(numbers, this.output);
      return;
    }
    const { dictionary, indexes } = numbers;
    if (this.checked?.dictionary !== dictionary) this.checked = this.checkDictionary(dictionary);
    if (this.checked.states) markByEntry(this.checked.states, indexes, states);
    if (this.output) lookUp(this.checked.values, indexes, this.output);
  }

  private checkDictionary(dictionary: Float64Array): CheckedDictionary {
    const states = new Uint8Array(dictionary.length).fill(KEPT);
    this.check(dictionary, states);
    let values = this.checked?.values ?? new Float64Array();
    if (this.output) {
      if (values.length < dictionary.length) values = new Float64Array(dictionary.length);
      this.convert(dictionary, values);
    }
    return { dictionary, states: hasIrregular(states) ? states : undefined, values };
  }

  private check(numbers: Float64Array, states: Uint8Array): void {
    const { field, holdsTimes, isUnreadText } = this.column;
    if (isUnreadText) return this.checkFilled(numbers, states);
    const { above, min, max, whole } = holdsTimes ? TIME_BOUNDS : boundsOf(field, this.layout);
    markOutside(numbers, above, min, max, whole, field.allowEmpty === true, states);
    for (const word of this.layout.null ?? []) {
      const meansNull = Number(word);
      for (let i = 0; i < numbers.length; i++) if (numbers[i] === meansNull) states[i] = IRREGULAR;
    }
  }

  private checkFilled(places: Float64Array, states: Uint8Array): void {
    const { field, print } = this.column;
    if (field.allowEmpty) return;
    const hasNullWords = this.layout.null !== undefined;
    for (let i = 0; i < places.length; i++) {
      if (places[i] > 0 && !hasNullWords) continue;
      const cell = Number.isNaN(places[i]) ? '' : print(places[i]);
      if (this.readCell(cell) instanceof Problem) states[i] = IRREGULAR;
    }
  }

  private convert(numbers: Float64Array, values: Float64Array): void {
    const { field, holdsTimes } = this.column;
    copyNumbers(numbers, values);
    if (field.kind === 'unix-time' && !holdsTimes) inSeconds(values, 0, numbers.length);
    if (field.kind === 'date') toMidnights(values, numbers.length);
  }
}

/** A Buffer searches with memchr, and a Uint8Array a byte at a time. */
export function hasIrregular(states: Uint8Array): boolean {
  return Buffer.from(states.buffer, states.byteOffset, states.length).includes(IRREGULAR);
}

// The loops over numbers are functions of their own, which V8 optimises sooner than the methods that call them.
function markOutside(
  numbers: Float64Array,
  above: number,
  min: number,
  max: number,
  whole: boolean,
  takesEmpty: boolean,
  states: Uint8Array,
): void {
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    if (value > above && value >= min && value <= max && (!whole || Math.floor(value) === value)) continue;
    if (!(takesEmpty && Number.isNaN(value))) states[i] = IRREGULAR;
  }
}

function copyNumbers(numbers: Float64Array, values: Float64Array): void {
  // Adding 0 turns -0 into the 0 that it is printed as.
  for (let i = 0; i < numbers.length; i++) values[i] = numbers[i] + 0;
}

function toMidnights(times: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) times[i] = Math.floor(times[i] / DAY) * DAY;
}

function markByEntry(entryStates: Uint8Array, indexes: Int32Array, states: Uint8Array): void {
  for (let i = 0; i < indexes.length; i++) if (entryStates[indexes[i]] === IRREGULAR) states[i] = IRREGULAR;
}
