import { plainNumber } from '../base/numbers.ts';
import { escapeField } from '../protocol/escapes.ts';
import { digitsOf, type Output } from '../script/output.ts';
import { badRow, type CallSite, type Position, shown } from './faults.ts';
import { fieldReader } from './fields.ts';
import type { Row, SortField } from './nodes.ts';
import type { KeyValue } from './types.ts';

// A key field is text whose byte order is the order of the values. Its first character tells the type:
//
//   !  null     !NaN     #false  #true     %…~-4  a negative number     &c116  another number     'text
//
// The letter in a number counts its whole digits, so that 9 (&a9) sorts before 10 (&b10). A bigint ends in " n".

/** Stands for the key of a `groupBy` with no field. */
export const NO_KEY = '*';

const WIDTHS = Array.from({ length: 26 }, (_, digits) => `&${String.fromCharCode(96 + digits)}`);
const AMPERSAND = 0x26;
const LONG_WIDTH = 8;

/** Undefined for a value that cannot be a key. */
export function keyField(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return `'${escapeField(value)}`;
    case 'number':
      if ((value & 0x7fffffff) === value) return WIDTHS[digitsOf(value)] + (value | 0);
      if (Number.isFinite(value)) return numberField(plainNumber(value));
      return Number.isNaN(value) ? '!NaN' : value > 0 ? '&~Infinity' : '%-Infinity';
    case 'bigint':
      return `${numberField(String(value))} n`;
    case 'boolean':
      return `#${value}`;
    default:
      return value === null ? '!' : undefined;
  }
}

/** The value of a key field, once its escapes are undone. */
export function valueOfKey(field: string): KeyValue {
  switch (field[0]) {
    case "'":
      return field.slice(1);
    case '&':
      return numberOf(field.slice(field[1] === 'z' ? 2 + LONG_WIDTH : 2));
    case '%':
      return numberOf(field.slice(field.lastIndexOf('-')));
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

/** Adds `keyField(value)` and a tab, with no string made for the usual values. False if it cannot be a key. */
export function addKeyField(value: unknown, output: Output): boolean {
  if (typeof value === 'string') {
    output.addRaw("'");
    output.addField(value);
  } else if (typeof value === 'number' && (value & 0x7fffffff) === value) {
    output.addByte(AMPERSAND);
    output.addByte(96 + digitsOf(value));
    output.addDigits(value | 0);
  } else {
    const field = keyField(value);
    if (field === undefined) return false;
    output.addRaw(field);
  }
  output.addTab();
  return true;
}

/** Adds a row's key fields to a line, each with its tab. */
export function keyAdder(
  order: readonly SortField[],
  node: { site: CallSite; verb: string },
  position: Position,
  output: Output,
): (row: unknown) => void {
  if (order.length === 0 || order.some(({ descending }) => descending)) {
    const keyOf = keyWriter(order, node, position);
    return (row) => output.addRaw(`${keyOf(row)}\t`);
  }
  const readers = order.map(({ name }) => fieldReader(name));
  return (row) => {
    for (let i = 0; i < readers.length; i++) {
      if (!addKeyField(readers[i](row), output))
        throw badRow(node.site, notAKey(node.verb, order[i].name, row), row, position);
    }
  };
}

/** Makes a row's key fields, joined by tabs. */
export function keyWriter(
  order: readonly SortField[],
  node: { site: CallSite; verb: string },
  position: Position,
): (row: unknown) => string {
  return (row) => {
    let key = NO_KEY;
    for (let i = 0; i < order.length; i++) {
      const { name, descending } = order[i];
      const value = (row as Row | undefined)?.[name];
      const field = descending ? descendingField(value) : keyField(value);
      if (field === undefined) throw badRow(node.site, notAKey(node.verb, name, row), row, position);
      key = i === 0 ? field : `${key}\t${field}`;
    }
    return key;
  };
}

export function ascending(names: readonly string[]): SortField[] {
  return names.map((name) => ({ name, descending: false }));
}

export function notAKey(verb: string, name: string, row: unknown): string {
  const call = verb === 'aggregate' || verb === 'reduce' ? 'groupBy' : verb;
  if (row instanceof Promise) return `${call}() got a promise for a row. Use mapAsync() for an async function.`;
  if (typeof row !== 'object' || row === null) {
    return `${call}() needs rows that are objects, with the field "${name}". Make them with map().`;
  }
  if (!(name in row)) return `${call}() names "${name}", which this row does not have.`;
  const value = shown((row as Row)[name]);
  return `${call}() cannot take ${value} in "${name}". A key is text, a number, a bigint, a boolean or null.`;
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

function numberField(text: string): string {
  if (text.charCodeAt(0) === 45) return `%${mirrored(numberField(text.slice(1)))}~${text}`;
  const point = text.indexOf('.');
  const digits = point < 0 ? text.length : point;
  return (WIDTHS[digits] ?? `&z${String(digits).padStart(LONG_WIDTH, '0')}`) + text;
}

/** Turns the digits and the letter round, so that a larger size sorts first. */
function mirrored(field: string): string {
  let text = '';
  for (let i = 1; i < field.length; i++) {
    const code = field.charCodeAt(i);
    text += String.fromCharCode(code === 46 ? code : code > 57 ? 97 + 122 - code : 48 + 57 - code);
  }
  return text;
}

function numberOf(text: string): number | bigint {
  return text.endsWith(' n') ? BigInt(text.slice(0, -2)) : Number(text);
}
