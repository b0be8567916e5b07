import { plainNumber, withCommas } from '../../base/numbers.ts';
import { looksLikeNumber } from '../../input/cells/guess.ts';
import { parseBigint, parseNumber } from '../../input/cells/numbers.ts';
import type { Notation } from '../../input/layout.ts';
import { textVerdict, type Verdict } from './verdict.ts';

const SMALL_INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;
const SHORT_DECIMAL = /^-?(?:0|[1-9]\d{0,6})\.\d{1,8}$/;
// A leading zero, or the plus sign of a telephone number.
const CODE = /^[+-]?0\d|^\+\d[\d ]{7,}$/;
const SUFFIX = /\d\s*[kKMB]\b/;
const DIGITS_OF_A_DOUBLE = 17;
const LARGEST = 1e100;

/** Weighs whether some cells are numbers, and of which kind. Most of its members keep the first cell of their sort. */
export class NumberGuess {
  /** A cell that is another number under the other decimal mark. */
  inDoubt: string | undefined;
  /** A cell that is a number under only one decimal mark. */
  marked: string | undefined;
  private hasFractions = false;
  private hasPoints = false;
  private hasCodes = false;
  private big: string | undefined;
  private rounded: string | undefined;
  private suffixed: string | undefined;
  private readonly currencies = new Set<string>();
  private readonly decimal: Notation['decimal'];
  private readonly areFloats: boolean;

  constructor(decimal: Notation['decimal'], areFloats: boolean) {
    this.decimal = decimal;
    this.areFloats = areFloats;
  }

  /** Gives whether the cell is a number. */
  add(text: string): boolean {
    if (SMALL_INTEGER.test(text)) return true;
    if (this.hasFractions && this.marked !== undefined && this.decimal !== 'comma' && SHORT_DECIMAL.test(text))
      return true;
    const settled = parseNumber(text, this.decimal);
    if (Number.isNaN(settled) && (this.decimal !== undefined || !looksLikeNumber(text))) return false;
    const value = Number.isNaN(settled) ? parseNumber(text, 'point') : settled;
    if (Math.abs(value) > LARGEST) return false;
    if (Number.isNaN(settled)) this.inDoubt ??= text;
    else if (/[.,]/.test(text)) this.marked ??= text;
    this.hasFractions ||= !Number.isNaN(settled) && !Number.isSafeInteger(value) && !this.isBig(text, value);
    this.hasPoints ||= /[.,]0+$|\de/i.test(text);
    if (this.isBig(text, value)) this.big ??= text;
    else if (!this.areFloats && isRounded(text, value)) this.rounded ??= text;
    this.hasCodes ||= CODE.test(text);
    if (SUFFIX.test(text)) this.suffixed ??= text;
    const currency = /[A-Z]*\p{Sc}/u.exec(text)?.[0];
    if (currency !== undefined) this.currencies.add(currency);
    return true;
  }

  /** `isComplete` says that no cell is still to come. */
  verdict(isComplete: boolean): Verdict {
    if (this.hasCodes) return textVerdict();
    if (this.suffixed !== undefined) {
      const value = withCommas(
        parseNumber(this.suffixed, this.decimal ?? 'point') || parseNumber(this.suffixed, 'comma'),
      );
      return textVerdict(
        `Text, as ${this.suffixed} may be a size or a code. field.number() would read it as ${value}.`,
      );
    }
    if (this.currencies.size > 1)
      return textVerdict(`Text, as field.number() would drop the signs ${[...this.currencies].join(' and ')}.`);
    const rounded = this.rounded ?? (this.hasFractions ? this.big : undefined);
    if (rounded !== undefined) return textVerdict(`Text, as field.number() would round ${rounded}.`);
    const notes = [...this.currencies].map((sign) => `The sign ${sign} is dropped.`);
    if (this.big !== undefined) return { type: 'bigint', notes };
    // 1.0 at the start of a file is likely to be followed by 1.5.
    const mayHaveFractions = !isComplete && (this.hasPoints || this.areFloats);
    if (this.hasFractions || mayHaveFractions) return { type: 'number', notes };
    return this.inDoubt === undefined ? { type: 'integer', notes } : { type: 'number', mayBeWhole: true, notes };
  }

  private isBig(text: string, value: number): boolean {
    if (this.areFloats || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return false;
    return (parseBigint(text, 'point') ?? parseBigint(text, 'comma')) !== undefined;
  }
}

/** Whether a number has digits that a double cannot hold, and that do not come from printing one. */
function isRounded(text: string, value: number): boolean {
  const digits = significantDigits(text);
  if (value === 0) return digits !== '';
  const isPastIntegers = Math.abs(value) > Number.MAX_SAFE_INTEGER && !/e/i.test(text);
  if (digits.length <= DIGITS_OF_A_DOUBLE && !isPastIntegers) return false;
  return ![value.toExponential(Math.min(100, digits.length - 1)), plainNumber(value)]
    .map(significantDigits)
    .includes(digits);
}

function significantDigits(text: string): string {
  return text
    .replace(/e[+-]?\d+|\D/gi, '')
    .replace(/^0+/, '')
    .replace(/(?<=[1-9])0+$/, '');
}
