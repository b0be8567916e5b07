import { Failure, UsageError } from '../../base/errors.ts';
import { chooseEncoding, decode } from '../bytes/encoding.ts';
import { readHead } from '../bytes/rereading.ts';
import { isDouble, Problem } from '../cells/cell.ts';
import { chooseNotation, hasNotation, type SampleRecord } from '../cells/notation.ts';
import { bindColumns, candidatesIn } from '../columns/bind.ts';
import { doubtsOfPaths } from '../columns/paths.ts';
import { type Content, HEAD_SIZE, type SniffRequest } from '../format.ts';
import { cellsLayout, type JsonLayout } from '../layout.ts';
import { refusal } from '../refusal.ts';
import { documentText, type Framing, jsonLines } from './lines.ts';
import { formatPath, parsePath } from './path.ts';
import { cellAt, isContainer, type JsonRecord, parseRecord, valueAt } from './record.ts';
import { missingIn, type Survey, survey } from './survey.ts';

const SAMPLE_LINES = 100;
const HOLDS_ITS_ROWS = 'is one JSON object that holds its rows, and not a list of records.';

/** Finds each field's path from the keys of the first records. */
export async function sniffJson(content: Content, request: SniffRequest): Promise<JsonLayout> {
  const { name, selection, overrides } = request;
  const framing = await framingOf(content, request);
  const records = (): AsyncIterable<JsonRecord | undefined> => recordsOf(content, name, framing);
  const surveyed = await survey(records(), request).catch(async (error: unknown) => {
    // A document that holds all its rows is soon too long for one record.
    if (error instanceof Failure && !(error instanceof UsageError))
      await refuseIfItHoldsItsRows(content, framing, request, true);
    throw error;
  });
  refuseColumnsAsKeys(surveyed, request);
  const { sample, paths, lacking } = surveyed;
  const findsNothing =
    selection.columns.length > 0 && selection.columns.every((field) => Object.hasOwn(lacking, field));
  const isUnreadable = missingIn(paths, request).length > 0;
  if (sample.length === 1 && (findsNothing || isUnreadable))
    await refuseIfItHoldsItsRows(content, framing, request, isUnreadable);

  const { fields } = selection.dataset;
  const all = [...paths.values()];
  const rows = (): string[][] =>
    sample.map((record) => all.map((path) => (isContainer(valueAt(record.values, path)) ? '' : cellAt(record, path))));
  const { columns: places, constants } = bindColumns([...paths.keys()], rows, request);
  const columns = Object.fromEntries(Object.entries(places).map(([field, place]) => [field, all[place]]));

  const doubts = doubtsOfPaths(columns, { names: [...paths.keys()], isContainer: surveyed.isContainer }, request);

  const typed = Object.keys(columns).filter((field) => hasNotation(fields[field]));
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

export async function framingOf(content: Content, { name, overrides }: SniffRequest): Promise<Framing> {
  const { comment, records } = overrides;
  const encoding = chooseEncoding(content.head, name, overrides.encoding);
  const framing = { encoding, ...(comment !== undefined && { comment }) };
  if (records !== undefined) return { ...framing, isDocument: true, records: parsePath(records) };
  const { head } = await readHead(
    () => documentText(content.open(), name, framing),
    Math.min(HEAD_SIZE / 2, content.head.length),
  );
  return isDocument(decode(head, 0, head.length, encoding)) ? { ...framing, isDocument: true } : framing;
}

/** An array is one, and so are records of which none fits on a line. */
function isDocument(head: string): boolean {
  const text = head.trimStart();
  if (text.startsWith('[')) return true;
  const lines = text.split(/[\r\n]+/, SAMPLE_LINES).map((line) => line.trimEnd());
  // A document may put each item of a list on a line of its own, where the last looks like a record.
  if ((lines[0] === '{' && /^\s*"/.test(lines[1] ?? '')) || (/":\s*\[$/.test(lines[0]) && lines[1]?.endsWith('},')))
    return true;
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

/** Unless it is told otherwise, pandas writes one object with a key for each column. */
function refuseColumnsAsKeys({ sample, paths }: Survey, request: SniffRequest): void {
  if (sample.length !== 1) return;
  const { fields } = request.selection.dataset;
  const all = [...paths.values()];
  const holdsMany = Object.entries(candidatesIn([...paths.keys()], request)).some(
    ([field, [place]]) => isDouble(fields[field]) && isContainer(valueAt(sample[0].values, all[place])),
  );
  if (!holdsMany) return;
  throw new Failure(`${request.name} ${HOLDS_ITS_ROWS} From pandas, write it with orient='records'.`);
}

/**
 * Refuses a document with a list of objects, as GeoJSON and most APIs give, and names the list that has the columns.
 * If none has, it does so only if the document cannot be read as one record either.
 */
async function refuseIfItHoldsItsRows(
  content: Content,
  framing: Framing,
  request: SniffRequest,
  isUnreadable: boolean,
): Promise<void> {
  if (framing.records) return;
  const { listsIn } = await import('./lists.ts');
  const lists = await listsIn(documentText(content.open(), request.name, framing), framing.encoding);
  for (const records of lists) {
    const inner = recordsOf(content, request.name, { ...framing, isDocument: true, records });
    const found = await survey(inner, request).catch(() => undefined);
    const hasSome = found && request.selection.columns.some((field) => !Object.hasOwn(found.lacking, field));
    if (hasSome && missingIn(found.paths, request).length === 0) {
      throw refusal(`${request.name} ${HOLDS_ITS_ROWS} To read them, pass`, [['--records', formatPath(records)]]);
    }
  }
  if (lists.length === 0 || !isUnreadable) return;
  throw refusal(
    `${request.name} ${HOLDS_ITS_ROWS} None of its lists has the columns of ${request.selection.dataset.name}. ` +
      'To see those of the longest, give mrpipe inspect',
    [['--records', formatPath(lists[0])]],
  );
}
