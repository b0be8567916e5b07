import { quoteWord } from '../../base/shell.ts';
import { cellReader, NO_VALUE, Problem, type Value } from '../../input/cells/cell.ts';
import { field } from '../../input/dataset.ts';
import { DEEPEST, depthOf, isContainer, markedCellAt, NUMBER_MARK, parseMarked } from '../../input/json/record.ts';
import type { InputOverrides } from '../../input/reading.ts';
import type { Column } from '../columns/column.ts';
import { NumberGuess } from './numbers.ts';
import { TimeGuess } from './times.ts';
import { textVerdict, type Verdict } from './verdict.ts';

const LONGEST_STRAY = 20;
const LEFT_OFF = 'Text, as many rows leave it off, which a run allows of no other type.';
/** Times that a field reads only with a format, which is suggested and never guessed. */
const FORMATS: [RegExp, string][] = [
  // A web server's log that was cut at spaces has the offset in the next cell.
  [/^\[\d\d\/[A-Z][a-z]{2}\/\d{4}(?::\d\d){3}$/, "field.dateTime({ format: '[%d/%b/%Y:%H:%M:%S' })"],
  [/^(?:1[89]|20)\d\d-(?:0[1-9]|1[0-2])$/, "field.date({ format: '%Y-%m' })"],
  [/^(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]* \d{4}$/, "field.date({ format: '%b %Y' })"],
];
const readBoolean = cellReader(field.boolean(), {});

/** A kind of value that a column may hold. One stray word does not end the weighing, as `--null` would cure it. */
class Candidate<Weigher extends { add(text: string): boolean }> {
  readonly weigher: Weigher;
  count = 0;
  stray: string | undefined;
  isOut = false;

  constructor(weigher: Weigher) {
    this.weigher = weigher;
  }

  get holds(): boolean {
    return !this.isOut && this.stray === undefined && this.count > 0;
  }

  add(text: string): void {
    if (this.isOut || text === this.stray) return;
    if (this.weigher.add(text)) this.count++;
    else if (this.stray === undefined && text.length <= LONGEST_STRAY) this.stray = text;
    else this.isOut = true;
  }
}

/** Finds the narrowest type that keeps every cell of a column, in constant memory. */
export class Guess {
  private hasEmpties = false;
  private hasNullWords = false;
  private hasScalars = false;
  private hasLostBytes = false;
  private hasStrings: boolean;
  /** In lower case. Undefined once a cell is no boolean. */
  private booleans: Set<string> | undefined = new Set();
  private readonly numbers: Candidate<NumberGuess>;
  private readonly times: Candidate<TimeGuess>;
  private formats = FORMATS;
  private items: Guess | undefined;
  private readonly column: Column;
  private readonly overrides: InputOverrides;
  private readonly isItem: boolean;

  constructor(column: Column, overrides: InputOverrides, isItem: boolean = false) {
    // JSON and Parquet have a decimal point, whatever a flag says of text.
    const decimal = column.path || isItem ? 'point' : overrides.decimal;
    this.numbers = new Candidate(new NumberGuess(decimal, column.storedAs === 'float'));
    this.times = new Candidate(new TimeGuess(overrides.dateOrder));
    this.hasStrings = column.storedAs === 'string';
    this.column = column;
    this.overrides = overrides;
    this.isItem = isItem;
  }

  /** Takes a cell as a field of text reads it, or as a list of text does. */
  add(cell: Value): void {
    if (Array.isArray(cell)) {
      const items = this.itemGuess();
      for (const item of cell) items.add(item);
    } else if (cell === '') this.hasEmpties = true;
    else if (this.column.storedAs === 'json') this.hasScalars = true;
    else if (!this.addList(cell as string)) this.addScalar(cell as string);
  }

  /** `isComplete` says that no cell is still to come. */
  verdict(isComplete: boolean): Verdict {
    if (this.items && !this.hasScalars) {
      const item = this.items.verdict(isComplete);
      return { type: 'list', item, doubt: item.doubt, notes: item.notes };
    }
    const verdict = this.items ? textVerdict() : this.scalarVerdict(isComplete);
    return { ...verdict, allowEmpty: this.hasEmpties || (this.hasNullWords && verdict.type !== 'text') };
  }

  /** The verdict for a column that a run cannot read by its narrowest type. */
  asText(note: string): Verdict {
    if (this.items && !this.hasScalars) return { type: 'list', item: this.items.asText(note), notes: [note] };
    return { type: 'text', allowEmpty: this.hasEmpties, notes: [note] };
  }

  private scalarVerdict(isComplete: boolean): Verdict {
    const { numbers, times, booleans } = this;
    if (this.column.storedAs === 'json') return textVerdict('JSON text.');
    if (this.column.isOftenLeftOff) return numbers.holds || times.holds ? textVerdict(LEFT_OFF) : textVerdict();
    if (booleans && !this.hasNullWords && areBooleans(booleans)) return { type: 'boolean', notes: [] };
    if (numbers.holds && !this.hasStrings) return withDecimalDoubt(numbers.weigher, isComplete);
    if (times.holds) {
      const verdict = times.weigher.verdict(isComplete);
      if (this.column.storedAs === 'timestamp') verdict.notes.push('Any fraction of a second is dropped.');
      return verdict;
    }
    if (this.column.storedAs === 'timestamp' && times.isOut)
      return textVerdict('Text, as a time lies outside the years 1 to 9999.');
    if (this.hasLostBytes) return textVerdict('Some of its bytes seem to be no UTF-8, and read as U+FFFD.');
    if (this.formats.length === 1) return textVerdict(`To read these as times, write ${this.formats[0][1]}.`);
    const nearly = [...(this.hasStrings ? [] : [numbers]), times].find(
      ({ isOut, count, stray, weigher }) =>
        !isOut && count > 1 && stray !== undefined && weigher.verdict(isComplete).type !== 'text',
    );
    if (nearly?.stray === undefined) return textVerdict();
    const kind = nearly === numbers ? 'Numbers' : 'Dates';
    return textVerdict(
      `${kind} but for ${nearly.stray}. If that stands for none, pass --null=${quoteWord(nearly.stray)}.`,
    );
  }

  private addScalar(text: string): void {
    this.hasScalars = true;
    this.hasLostBytes ||= text.includes('\ufffd');
    if (text.length <= 4 && NO_VALUE.test(text)) {
      this.hasNullWords = true;
      return;
    }
    if (this.booleans && readBoolean(text) instanceof Problem) this.booleans = undefined;
    this.booleans?.add(text.toLowerCase());
    if (this.formats.length > 0) this.formats = this.formats.filter(([form]) => form.test(text));
    this.numbers.add(text);
    this.times.add(text);
  }

  /** Gives whether the cell is a JSON array with no container in it. */
  private addList(text: string): boolean {
    if (this.isItem || this.hasScalars || !text.startsWith('[') || !text.endsWith(']')) return false;
    const list = flatListIn(text);
    if (!list) return false;
    const items = this.itemGuess();
    for (const item of list) {
      const cell = markedCellAt(item, []).trim();
      items.hasStrings ||= typeof item === 'string' && !item.startsWith(NUMBER_MARK) && /\d/.test(item);
      items.add(cell === '\\N' || this.overrides.null?.includes(cell) ? '' : cell);
    }
    return true;
  }

  private itemGuess(): Guess {
    return (this.items ??= new Guess({ ...this.column, isOftenLeftOff: false }, this.overrides, true));
  }
}

function flatListIn(text: string): unknown[] | undefined {
  if (text.length > DEEPEST && depthOf(text) > 1) return undefined;
  try {
    const list = parseMarked(text) as unknown[];
    return list.some(isContainer) ? undefined : list;
  } catch {
    return undefined;
  }
}

/** Digits alone are integers. Letters of different pairs, such as N and F, are codes. */
function areBooleans(words: Set<string>): boolean {
  const all = [...words].sort().join(' ');
  return /[a-z]/.test(all) && (!/^[fnty](?: [fnty]){1,2}$/.test(all) || ['n y', 'f t'].includes(all));
}

function withDecimalDoubt(numbers: NumberGuess, isComplete: boolean): Verdict {
  const verdict = numbers.verdict(isComplete);
  const example = numbers.inDoubt ?? numbers.marked;
  if (example === undefined || verdict.type === 'text') return verdict;
  const cure = `Text, as the file does not settle the decimal mark in ${example}. Pass --decimal point or comma.`;
  return { ...verdict, doubt: { flag: '--decimal', isOpen: numbers.marked === undefined, cure } };
}
