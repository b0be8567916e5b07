import { Failure, messageOf } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { COLUMN_TYPES, type ResultShape, type ColumnType } from '../protocol/columns.ts';
import { FORMAT_VERSION } from '../protocol/folder-format.ts';
import type { Reject } from '../protocol/notes.ts';

export interface RowCounts {
  read: number;
  filtered: number;
  rejected: number;
}

/** Describes an output folder. It holds no engine, time or task count, so it is the same bytes wherever the job ran. */
export interface Manifest extends ResultShape {
  formatVersion: number;
  job: string;
  summary: string;
  options: Record<string, string | number | boolean>;
  /** The names of the variables that `--env` gave, if any. Their values are never kept. */
  env?: string[];
  inputs: { dataset: string; file: string; bytes: number }[];
  counters: {
    /** By dataset. */
    rows: Record<string, RowCounts>;
    /** The job's own, by name. */
    job: Record<string, number>;
  };
  /** Of all the parts together. Folders from release 0.1.0 do not have it. */
  size?: { rows: number; bytes: number };
  /** The first few. */
  rejects: Reject[];
}

/** Says what is wrong with the value at `path`, if anything is. */
type Check = (value: unknown, path: string) => string | undefined;

/** Fields that it does not know are let through, so that adding one needs no new format version. */
export function parseManifest(json: string, file: string): Manifest {
  const damaged = (fault: string): Failure => new Failure(`${file} is damaged: ${fault}. Run the job again.`);
  let value: unknown;
  try {
    value = parseJson(json);
  } catch (error) {
    throw damaged(`it is not JSON (${messageOf(error)})`);
  }
  const version = isObject(value) ? value.formatVersion : undefined;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new Failure(
      `${file} has format version ${version}, and this mrpipe reads up to version ${FORMAT_VERSION}. Upgrade mrpipe.`,
    );
  }
  if (isObject(value) && value.formatVersion === FORMAT_VERSION && !('job' in value) && 'dataset' in value) {
    throw new Failure(`${file} describes an ingested dataset, not a result. Give that folder to mrpipe run.`);
  }
  const fault = checkManifest(value, '') ?? checkNames(value as Manifest);
  if (fault) throw damaged(fault);
  return value as Manifest;
}

const text = must('text', (value) => typeof value === 'string');
const name = must('a name', (value) => typeof value === 'string' && value !== '');
const count = must('a count', (value) => Number.isInteger(value) && (value as number) >= 0);
const nullOr =
  (check: Check): Check =>
  (value, path) =>
    value === null ? undefined : check(value, path);

const optional =
  (check: Check): Check =>
  (value, path) =>
    value === undefined ? undefined : check(value, path);

const checkManifest = object({
  formatVersion: must(String(FORMAT_VERSION), (value) => value === FORMAT_VERSION),
  job: name,
  summary: text,
  columns: listOf(
    object({
      name,
      type: must(`one of ${COLUMN_TYPES.join(', ')}`, (value) => COLUMN_TYPES.includes(value as ColumnType)),
      decimals: optional(count),
      time: optional(must('date or date-time', (value) => value === 'date' || value === 'date-time')),
    }),
  ),
  order: listOf(object({ column: name, descending: must('true or false', (value) => typeof value === 'boolean') })),
  key: listOf(name),
  options: mapOf(must('text, a number or a flag', (value) => ['string', 'number', 'boolean'].includes(typeof value))),
  env: optional(listOf(name)),
  inputs: listOf(object({ dataset: text, file: text, bytes: count })),
  counters: object({
    rows: mapOf(object({ read: count, filtered: count, rejected: count })),
    job: mapOf(must('a number', Number.isFinite)),
  }),
  size: optional(object({ rows: count, bytes: count })),
  rejects: listOf(object({ dataset: text, file: text, line: nullOr(count), column: nullOr(text), reason: text, text })),
});

function checkNames({ columns, order, key }: Manifest): string | undefined {
  const names = columns.map((column) => column.name);
  if (names.length === 0) return 'it lists no columns';
  const repeated = names.find((column, index) => names.indexOf(column) !== index);
  if (repeated) return `it lists the column "${repeated}" twice`;
  const unknown = [...order.map(({ column }) => column), ...key].find((column) => !names.includes(column));
  return unknown && `its order or key names "${unknown}", which is not one of its columns`;
}

function must(expected: string, holds: (value: unknown) => boolean): Check {
  return (value, path) => {
    if (holds(value)) return undefined;
    return value === undefined ? `${path} is missing` : `${path || 'the whole'} must be ${expected}`;
  };
}

function object(fields: Record<string, Check>): Check {
  return (value, path) =>
    isObject(value)
      ? Object.entries(fields)
          .map(([field, check]) => check(value[field], path ? `${path}.${field}` : field))
          .find(Boolean)
      : must('an object', isObject)(value, path);
}

function mapOf(check: Check): Check {
  return (value, path) => {
    const fields = Object.keys(isObject(value) ? value : {}).map((field) => [field, check] as const);
    return object(Object.fromEntries(fields))(value, path);
  };
}

function listOf(check: Check): Check {
  return (value, path) =>
    Array.isArray(value)
      ? value.map((item, index) => check(item, `${path}[${index}]`)).find(Boolean)
      : must('a list', Array.isArray)(value, path);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
