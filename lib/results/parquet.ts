import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { Failure } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import type { ResultColumn } from '../protocol/columns.ts';
import type { Result } from './folder.ts';
import { millisecondsOf, readTypedRows } from './rows.ts';

// A row group is held while it is written, so both its rows and its text are bounded.
const GROUP_ROWS = 100_000;
const GROUP_TEXT = 8 << 20;
const MOST_DIGITS = { long: 18, decimal: 38 };
const MILLISECONDS_A_DAY = 86_400_000;

/** How a column is stored: its part of the schema, and the value of a field that is not empty. */
export interface ParquetColumn {
  name: string;
  schema: SchemaElement[];
  valueOf: (field: string) => unknown;
}

type SchemaElement = ParquetWriter['schema'][number];
type Leaf = Omit<SchemaElement, 'name'>;

const TEXT: Leaf = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const DATE: Leaf = { type: 'INT32', converted_type: 'DATE' };
const TIME_AS_WRITTEN: Leaf = {
  type: 'INT64',
  logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' },
};

/** Chooses each column's type. It reads the result once, since the type must hold the longest number and every item. */
export async function parquetColumnsOf(result: Result): Promise<ParquetColumn[]> {
  const { columns } = result.manifest;
  const found = columns.map(() => ({ digits: 0, isLong: true, items: new Set<string>() }));
  for await (const rows of readTypedRows(result)) {
    for (const [index, { type, decimals = 0 }] of columns.entries()) {
      const seen = found[index];
      for (const { [index]: field } of rows) {
        if (field === '') continue;
        if (type === 'integer' || type === 'decimal') {
          const point = field.indexOf('.');
          seen.digits = Math.max(seen.digits, (point < 0 ? field.length : point) - Number(field[0] === '-') + decimals);
          seen.isLong &&=
            type !== 'integer' ||
            field.length <= MOST_DIGITS.long ||
            BigInt.asIntN(64, BigInt(field)) === BigInt(field);
        } else if (type === 'list' || type === 'map') {
          for (const item of Object.values(parseJson(field) as object)) if (item !== null) seen.items.add(kindOf(item));
        }
      }
    }
  }
  return columns.map((column, index) => ({ name: column.name, ...storageOf(column, found[index]) }));
}

/** A Parquet file, a row group at a time. `stored` may have more columns than the result. */
export async function* formatParquet(result: Result, stored: readonly ParquetColumn[]): AsyncGenerator<Uint8Array> {
  const { columns } = result.manifest;
  const own = columns.map(({ name }) => stored.filter((each) => each.name === name)[0]);
  const bytes = new ByteWriter();
  const schema = [{ name: 'root', num_children: own.length }, ...own.flatMap((each) => each.schema)];
  const file = new ParquetWriter({ writer: bytes, schema, createdBy: 'mrpipe' });
  let data = own.map((): unknown[] => []);
  let text = 0;
  const take = async (isLast: boolean): Promise<Uint8Array> => {
    await file.write({ columnData: own.map(({ name }, i) => ({ name, data: data[i] })), rowGroupSize: Infinity });
    if (isLast) await file.finish();
    [data, text] = [own.map(() => []), 0];
    const written = new Uint8Array(bytes.buffer.slice(0, bytes.index));
    bytes.index = 0;
    return written;
  };
  for await (const rows of readTypedRows(result)) {
    for (const row of rows) {
      for (let i = 0; i < row.length; i++) {
        data[i].push(row[i] === '' && !columns[i].emptyIsText ? null : own[i].valueOf(row[i]));
        text += row[i].length;
      }
    }
    if (data[0].length >= GROUP_ROWS || text >= GROUP_TEXT) yield await take(false);
  }
  yield await take(true);
}

function kindOf(item: unknown): string {
  if (typeof item !== 'number') return typeof item;
  // JSON.parse may have rounded such a number, so its column stays JSON text.
  return Number.isSafeInteger(item) ? 'integer' : Number.isInteger(item) ? 'long digits' : 'number';
}

function storageOf(
  { name, type, decimals }: ResultColumn,
  { digits, isLong, items }: { digits: number; isLong: boolean; items: Set<string> },
): Omit<ParquetColumn, 'name'> {
  const flat = (leaf: Leaf, valueOf: ParquetColumn['valueOf']): Omit<ParquetColumn, 'name'> => ({
    schema: [{ name, repetition_type: 'OPTIONAL', ...leaf }],
    valueOf,
  });
  if (type === 'integer' && isLong) return flat({ type: 'INT64' }, BigInt);
  if (type === 'decimal' && decimals === undefined) return flat({ type: 'DOUBLE' }, Number);
  if (type === 'integer' || type === 'decimal') {
    const scale = decimals ?? 0;
    if (Math.max(digits, scale) > MOST_DIGITS.decimal) {
      throw new Failure(
        `the column ${name} needs ${digits} digits, and readers of Parquet take ${MOST_DIGITS.decimal}. Round it in the job, or export it as csv.`,
      );
    }
    const leaf: Leaf =
      Math.max(digits, scale) <= MOST_DIGITS.long
        ? { type: 'INT64', precision: MOST_DIGITS.long }
        : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, precision: MOST_DIGITS.decimal };
    return flat({ ...leaf, converted_type: 'DECIMAL', scale }, (field) => {
      const [whole, fraction = ''] = field.split('.');
      return BigInt(whole + fraction.padEnd(scale, '0'));
    });
  }
  if (type === 'date' || type === 'month') return flat(DATE, (field) => millisecondsOf(field) / MILLISECONDS_A_DAY);
  if (type === 'hour') return flat(TIME_AS_WRITTEN, (field) => BigInt(millisecondsOf(field)) * 1000n);
  if (type === 'boolean') return flat({ type: 'BOOLEAN' }, (field) => field === 'true');

  const item = type === 'text' ? undefined : itemOf(decimals ? new Set([...items, 'number']) : items);
  if (!item) return flat(TEXT, (field) => field);
  const convert = (value: unknown): unknown =>
    item.type === 'INT64' && value !== null ? BigInt(value as number) : value;
  const group = { name, repetition_type: 'OPTIONAL', num_children: 1 } as const;
  if (type === 'list') {
    return {
      schema: [
        { ...group, converted_type: 'LIST' },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', repetition_type: 'OPTIONAL', ...item },
      ],
      valueOf: (field) => (JSON.parse(field) as unknown[]).map(convert),
    };
  }
  return {
    schema: [
      { ...group, converted_type: 'MAP' },
      { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
      { name: 'key', repetition_type: 'REQUIRED', ...TEXT },
      { name: 'value', repetition_type: 'OPTIONAL', ...item },
    ],
    valueOf: (field) =>
      new Map(Object.entries(parseJson(field) as object).map(([key, value]) => [key, convert(value)])),
  };
}

/** The type of a list's items or a map's values. Undefined where they are mixed or nested. */
function itemOf(kinds: ReadonlySet<string>): Leaf | undefined {
  const isAll = (...allowed: string[]): boolean => [...kinds].every((kind) => allowed.includes(kind));
  if (isAll('string')) return TEXT;
  if (isAll('integer')) return { type: 'INT64' };
  if (isAll('integer', 'number')) return { type: 'DOUBLE' };
  return isAll('boolean') ? { type: 'BOOLEAN' } : undefined;
}
