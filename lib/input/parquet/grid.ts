import type { SchemaElement } from 'hyparquet';
import { looksLikeDate } from '../cells/guess.ts';
import { candidatesIn, suppliedFields } from '../columns/bind.ts';
import { field, type Selection } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import type { ParquetLayout } from '../layout.ts';
import { holdsNumbers, holdsTimes } from './decoders.ts';

type Grid = NonNullable<ParquetLayout['grid']>;

// pandas stores an index that has no name under this one.
const UNNAMED_INDEX = /^__index_level_\d+__$/;

/** A file is a grid if one column labels its rows, wherever that stands, and all the others are numbers. */
export function gridOf(elements: SchemaElement[], request: SniffRequest): Grid | undefined {
  const { selection, overrides } = request;
  const [subject, date, value] = Object.keys(selection.dataset.fields);
  const given = Object.keys({ ...overrides.column, ...overrides.set });
  if (!selection.dataset.wide || given.includes(subject) || given.includes(value)) return undefined;
  const named = candidatesIn(
    elements.map(({ name }) => name),
    request,
  );
  if (new Set([...Object.keys(named), ...suppliedFields(request)]).size >= 3) return undefined;

  const isValues = (element: SchemaElement, place: number): boolean =>
    holdsNumbers(element) &&
    element.repetition_type !== 'REPEATED' &&
    !holdsTimes(element) &&
    named[date]?.[0] !== place;
  const labels = elements.filter((element, place) => !isValues(element, place));
  const values = elements
    .filter((element, place) => isValues(element, place) && !UNNAMED_INDEX.test(element.name))
    .map(({ name }) => name);
  if (labels.length !== 1 || values.length === 0) return undefined;
  const header = [labels[0].name, ...values];
  if (values.filter(looksLikeDate).length > values.length / 2) return { across: 'dates', header };
  return holdsTimes(labels[0]) || Object.hasOwn(named, date) || UNNAMED_INDEX.test(header[0])
    ? { across: 'names', header }
    : undefined;
}

/** A grid's columns as the fields of a dataset, which are called by their places. */
export function gridColumns({ header }: Grid): { selection: Selection; columns: ParquetLayout['columns'] } {
  const names = header.map((_, place) => `${place}`);
  const fields = Object.fromEntries(names.map((name, place) => [name, place === 0 ? field.text() : field.number()]));
  return {
    selection: { dataset: { name: 'grid', fields }, columns: names },
    columns: Object.fromEntries(header.map((name, place) => [place, [name]])),
  };
}
