import { Failure } from '../../base/errors.ts';
import { chooseEncoding, decode, narrowed } from '../bytes/encoding.ts';
import { readHead } from '../bytes/rereading.ts';
import { isDouble, Problem } from '../cells/cell.ts';
import { chooseNotation, type SampleRecord } from '../cells/notation.ts';
import { bindColumns, candidatesIn, suppliedFields } from '../columns/bind.ts';
import { type Content, HEAD_SIZE, type SniffRequest } from '../format.ts';
import { cellsLayout, type JsonLayout, type JsonPath } from '../layout.ts';
import { nameKey } from '../names.ts';
import { jsonLines } from './lines.ts';
import { cellAt, formatPath, isContainer, type JsonRecord, parsePath, parseRecord, valueAt } from './record.ts';

const SAMPLE_RECORDS = 100;
// How far a key that is needed is looked for. One that is not met by then is taken to be spelled as its field is.
const MOST_SEARCHED = 2 ** 23;
const MOST_PATHS = 2000;
const DEEPEST_LISTED = 4;

type Framing = Pick<JsonLayout, 'encoding' | 'isDocument'>;

/** Finds each field's path from the keys of the first records. */
export async function sniffJson(content: Content, request: SniffRequest): Promise<JsonLayout> {
  const { name, selection, overrides } = request;
  const encoding = chooseEncoding(content.head, name, overrides.encoding);
  const { head } = await readHead(
    () => narrowed(content.open(), encoding, name),
    Math.min(HEAD_SIZE / 2, content.head.length),
  );
  const framing = { encoding, ...(isDocument(decode(head, 0, head.length, encoding)) && { isDocument: true }) };
  const records = (): AsyncIterable<JsonRecord | undefined> => recordsOf(content, name, framing);

  const { sample, paths } = await survey(records(), request);
  const { fields } = selection.dataset;
  // A key that no record has is an empty cell in each, which is no fault where that is allowed or there are no records.
  const lacking: Record<string, string> = {};
  for (const field of missingIn(paths, request).filter((each) => fields[each].allowEmpty || sample.length === 0)) {
    const path = overrides.column?.[field] ?? fields[field].path;
    if (sample.length > 0 && Object.hasOwn(overrides.column ?? {}, field)) continue;
    paths.set(path ?? field, path ? parsePath(path) : [field]);
    lacking[field] = path ?? field;
  }

  const all = [...paths.values()];
  const rows = (): string[][] =>
    sample.map((record) => all.map((path) => (isContainer(valueAt(record.values, path)) ? '' : cellAt(record, path))));
  refuseColumnsAsKeys(sample, paths, request);
  const { columns: places, constants } = bindColumns([...paths.keys()], rows, request);
  const columns = Object.fromEntries(Object.entries(places).map(([field, place]) => [field, all[place]]));

  const doubts = selection.columns.flatMap((field) => {
    const { path } = fields[field];
    if (path === undefined || !Object.hasOwn(columns, field) || Object.hasOwn(overrides.column ?? {}, field)) return [];
    const found = formatPath(columns[field]);
    const isAtPath = [path, formatPath(parsePath(path))].some((form) => nameKey(form) === nameKey(found));
    return isAtPath ? [] : [`has no ${path} in its first records, so ${field} was read from ${found}. Check the path.`];
  });

  const typed = Object.keys(columns).filter((field) => fields[field].kind !== 'text');
  async function* cells(): AsyncGenerator<SampleRecord[]> {
    for await (const record of records()) {
      yield [{ cells: record ? typed.map((field) => cellAt(record, columns[field])) : [], text: '', lines: 1 }];
    }
  }
  // A bare number has a decimal point, whatever a flag says of the run's other files.
  const hasBareFractions = sample.some(({ text }) =>
    /:\s*-?\d+\.\d/.test(text.replace(/"(?:[^"\\]|\\.){0,1000}"/g, '')),
  );
  const decimal = hasBareFractions ? 'point' : overrides.decimal === 'comma' ? undefined : overrides.decimal;
  const notation = await chooseNotation(cells, cellsLayout(typed, {}), {
    ...request,
    overrides: { ...overrides, decimal },
  });
  return {
    format: 'json',
    compression: content.compression,
    ...framing,
    columns,
    constants,
    ...notation,
    countedDates: true,
    ...(Object.keys(lacking).length > 0 && { lacking }),
    ...(doubts.length > 0 && { doubts }),
  };
}

/** An array is one, and so are records of which none fits on a line. */
function isDocument(head: string): boolean {
  const text = head.trimStart();
  if (text.startsWith('[')) return true;
  const lines = text.split(/[\r\n]+/, SAMPLE_RECORDS).map((line) => line.trimEnd());
  const hasRecord = lines.some((line) => line.startsWith('{') && !(parseRecord(line) instanceof Problem));
  return !hasRecord && (lines[0] === '{' || /\}\s*,?\s*\{/.test(lines[0]) || /[,[{]$/.test(lines[0]));
}

/** A line that is no record gives undefined. */
async function* recordsOf(content: Content, name: string, framing: Framing): AsyncGenerator<JsonRecord | undefined> {
  for await (const lines of jsonLines(content.open(), name, framing)) {
    for (const line of lines) {
      const record = parseRecord(line);
      yield record instanceof Problem ? undefined : record;
    }
  }
}

/** The first records, and the paths in them by name. It reads on while a needed field has none. */
async function survey(
  records: AsyncIterable<JsonRecord | undefined>,
  request: SniffRequest,
): Promise<{ sample: JsonRecord[]; paths: Map<string, JsonPath> }> {
  const wanted = [
    ...Object.values(request.selection.dataset.fields).map(({ path }) => path),
    ...Object.values(request.overrides.column ?? {}),
  ].filter((path): path is string => path !== undefined);
  const sample: JsonRecord[] = [];
  const [top, nested] = [new Map<string, JsonPath>(), new Map<string, JsonPath>()];
  const listed = (): Map<string, JsonPath> => {
    // `user.id` may stand for `user_id`, but not beside it.
    const keys = new Set([...top.keys()].map(nameKey));
    return new Map([
      ...top,
      ...[...nested].filter(([name]) => !top.has(name) && (wanted.includes(name) || !keys.has(nameKey(name)))),
    ]);
  };
  let [count, size] = [0, 0];
  for await (const record of records) {
    size += record?.text.length ?? 100;
    if (record) {
      if (count++ < SAMPLE_RECORDS) sample.push(record);
      for (const key of Object.keys(record.values)) if (top.size < MOST_PATHS) top.set(key, [key]);
      listNested(record.values, [], nested);
      for (const name of wanted)
        if (valueAt(record.values, parsePath(name)) !== undefined) nested.set(name, parsePath(name));
    }
    if (size > MOST_SEARCHED || (record && count % SAMPLE_RECORDS === 0 && missingIn(listed(), request).length === 0))
      break;
  }
  return { sample, paths: listed() };
}

function listNested(container: object, path: JsonPath, found: Map<string, JsonPath>): void {
  const entries: [string | number, unknown][] = Array.isArray(container)
    ? [...container.slice(0, 1).entries()]
    : Object.entries(container);
  for (const [step, value] of entries) {
    if (found.size >= MOST_PATHS) return;
    if (!isContainer(value)) {
      if (path.length > 0) found.set(formatPath([...path, step]), [...path, step]);
    } else if (path.length < DEEPEST_LISTED) listNested(value, [...path, step], found);
  }
}

function missingIn(paths: Map<string, JsonPath>, request: SniffRequest): string[] {
  const found = [...Object.keys(candidatesIn([...paths.keys()], request)), ...suppliedFields(request)];
  return [...new Set([...request.selection.columns, ...Object.keys(request.overrides.column ?? {})])].filter(
    (field) => !found.includes(field),
  );
}

/** Unless it is told otherwise, pandas writes one object with a key for each column, and an API wraps its records in one. */
function refuseColumnsAsKeys(sample: JsonRecord[], paths: Map<string, JsonPath>, request: SniffRequest): void {
  if (sample.length !== 1) return;
  const { fields } = request.selection.dataset;
  const [{ values }, all] = [sample[0], [...paths.values()]];
  const holdsMany = Object.entries(candidatesIn([...paths.keys()], request)).some(
    ([field, [place]]) => isDouble(fields[field]) && isContainer(valueAt(values, all[place])),
  );
  const list = Object.entries(values).find(([, value]) => Array.isArray(value) && isContainer(value[0]))?.[0];
  if (!holdsMany && (list === undefined || missingIn(paths, request).length === 0)) return;
  const advice = holdsMany
    ? "From pandas, write it with orient='records'."
    : `Take them out first, as jq '.[${JSON.stringify(list)}]' does.`;
  throw new Failure(`${request.name} is one JSON object that holds its rows, and not a list of records. ${advice}`);
}
