import { plainNumber } from '../../base/numbers.ts';
import { escapeField } from '../../protocol/escapes.ts';
import { digitsOf, type Output } from '../../script/output.ts';
import { isSmallCount } from '../../script/values.ts';
import type { KeyValue } from './values.ts';

// A key field is text whose byte order is the order of the values. Its first character tells the type:
//
//   !  null     !NaN     #false  #true     %y5~  a negative number     &c116  another number     'text
//
// The letter in a number counts its whole digits, so that 9 (&a9) sorts before 10 (&b10). A negative number has the
// letter and the digits of its size turned round. A bigint ends in " n".

/** Stands for the key of a `groupBy` with no field. */
export const NO_KEY = '*';

const WIDTHS = Array.from({ length: 26 }, (_, digits) => `&${String.fromCharCode(96 + digits)}`);
const LONG_WIDTH = 8;
const BIGINT_MARK = ' n';

/** Undefined for a value that cannot be a key. */
export function keyField(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return `'${escapeField(value)}`;
    case 'number':
      if (isSmallCount(value)) return WIDTHS[digitsOf(value)] + (value | 0);
      if (Number.isFinite(value)) return numberField(plainNumber(value));
      return Number.isNaN(value) ? '!NaN' : value > 0 ? '&~Infinity' : '%-Infinity';
    case 'bigint':
      return numberField(String(value)) + BIGINT_MARK;
    case 'boolean':
      return `#${value}`;
    default:
      return value === null ? '!' : undefined;
  }
}

/** A key field for the opposite order. It is never read back, as the row has the value too. */
export function descendingField(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      // The last character puts a text after those that extend it.
      return `$${Buffer.from(Buffer.from(value).map((byte) => 255 - byte)).toString('hex')}~`;
    case 'number':
      return Number.isNaN(value) ? ')NaN' : keyField(-value);
    case 'bigint':
      return keyField(-value);
    case 'boolean':
      return value ? '(0true' : '(1false';
    default:
      return value === null ? '*' : undefined;
  }
}

/** Adds `keyField(value)` and a tab, with no string made for the usual values. False if it cannot be a key. */
export function addKeyField(value: unknown, output: Output): boolean {
  if (typeof value === 'string') {
    output.addRaw("'");
    output.addField(value);
  } else if (isSmallCount(value)) {
    output.addRaw(WIDTHS[digitsOf(value as number)]);
    output.addDigits((value as number) | 0);
  } else {
    const field = keyField(value);
    if (field === undefined) return false;
    output.addRaw(field);
  }
  output.addTab();
  return true;
}

/** The value of a key field, once its escapes are undone. */
export function valueOfKey(field: string): KeyValue {
  switch (field[0]) {
    case "'":
      return field.slice(1);
    case '&':
      return sizeOf(field);
    case '%': {
      if (field[1] === '-') return -Infinity;
      const end = field.indexOf('~');
      return -sizeOf(`&${mirrored(field.slice(1, end))}${field.slice(end + 1)}`);
    }
    case '#':
      return field === '#true';
    default:
      return field === '!' ? null : NaN;
  }
}

/** Reads a group's key into a list that is reused. */
export function keyReader(count: number): (fields: readonly string[]) => readonly KeyValue[] {
  const values = new Array<KeyValue>(count);
  return (fields) => {
    for (let i = 0; i < count; i++) values[i] = valueOfKey(fields[i]);
    return values;
  };
}

/**
 * A negative number does not repeat its own digits. Each would cancel its mirror image in Hadoop's hash, and all such
 * numbers would go to one reducer.
 */
function numberField(text: string): string {
  if (text.charCodeAt(0) === 45) return `%${mirrored(numberField(text.slice(1)).slice(1))}~`;
  const point = text.indexOf('.');
  const digits = point < 0 ? text.length : point;
  return (WIDTHS[digits] ?? `&z${String(digits).padStart(LONG_WIDTH, '0')}`) + text;
}

/** Turns digits and letters round, so that a larger size sorts first. */
function mirrored(field: string): string {
  let text = '';
  for (let i = 0; i < field.length; i++) {
    const code = field.charCodeAt(i);
    text += String.fromCharCode(code === 46 ? code : code > 57 ? 97 + 122 - code : 48 + 57 - code);
  }
  return text;
}

function sizeOf(field: string): number | bigint {
  const text = field.slice(field[1] === 'z' ? 2 + LONG_WIDTH : 2);
  return text.endsWith(BIGINT_MARK) ? BigInt(text.slice(0, -BIGINT_MARK.length)) : Number(text);
}
