import { isPosition } from '../../input/columns/bind.ts';
import type { Field } from '../../input/dataset.ts';
import { EACH, formatPath, parsePath } from '../../input/json/path.ts';
import { nameKey } from '../../input/names.ts';
import type { InputOverrides } from '../../input/reading.ts';
import type { Column } from './column.ts';

const LONGEST_NAME = 60;
// TypeScript knows fewer letters than Node does, and mostly lacks those past U+FFFF.
const WORD = /(?:(?=[\p{L}\p{M}\p{Nd}])(?=[\0-\uffff])\p{ID_Continue})+/gu;
const PLAIN_IDENTIFIER = /^[a-z_]\w*$/i;
const RESERVED = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends false finally for
  function if implements import in instanceof interface let new null package private protected public return static super
  switch this throw true try typeof var void while with yield`.split(/\s+/),
);

/** A column, with its field's name and the rules by which a run finds it. */
export interface NamedColumn extends Column {
  field: string;
  naming: Pick<Field, 'path' | 'position'>;
}

/** Names a field for each column. `--column` and `--set` name theirs, as the run will be given them too. */
export function nameColumns(found: Column[], overrides: InputOverrides): NamedColumn[] {
  const columns = [...found];
  const given = new Map<Column, string>();
  const give = (field: string, column: Column | undefined, name: string): void => {
    const own = column && !given.has(column) ? column : { name, path: column?.path };
    if (own !== column) columns.push(own);
    given.set(own, field);
  };
  const named = (name: string): Column | undefined =>
    found.find((column) => column.name === name) ?? found.find((column) => nameKey(column.name) === nameKey(name));
  for (const [field, name] of Object.entries(overrides.column ?? {})) {
    give(field, isPosition(name, found.length) && !found[0].path ? found[Number(name) - 1] : named(name), name);
  }
  for (const field of Object.keys(overrides.set ?? {})) give(field, named(field), field);

  // A header that is an identifier already keeps it, whichever column comes first.
  const taken = new Set(given.values());
  for (const column of columns) {
    const isIdentifier = column.name !== '' && identifierOf(column.name) === column.name;
    if (!isIdentifier || given.has(column) || taken.has(column.name)) continue;
    given.set(column, column.name);
    taken.add(column.name);
  }
  return columns.map((column, place) => {
    const stem = identifierOf(column.name) || `column${place + 1}`;
    let field = given.get(column) ?? stem;
    for (let count = 2; !given.has(column) && taken.has(field); count++)
      field = `${stem}${/\d$/.test(stem) ? '_' : ''}${count}`;
    taken.add(field);
    return { ...column, field, naming: namingOf(column, field) };
  });
}

/** `Start Time` gives `startTime`. Empty if the name has no letter or digit. */
function identifierOf(name: string): string {
  const words =
    name
      .normalize('NFKC')
      .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
      .match(WORD) ?? [];
  const joined = words
    .map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word))
    .map((word, at) => (at === 0 ? word[0].toLowerCase() : word[0].toUpperCase()) + word.slice(1))
    .join('');
  const text = PLAIN_IDENTIFIER.test(name) && name !== '__proto__' ? name : joined.slice(0, LONGEST_NAME);
  if (text === '') return '';
  if (RESERVED.has(text) || text in Object.prototype) return `${text}_`;
  return /^[\p{ID_Start}_]/u.test(text) ? text : `_${text}`;
}

function namingOf({ name, path, position, hasLookalike }: Column, field: string): NamedColumn['naming'] {
  if (position !== undefined) return { position };
  if (!path) {
    if (!hasLookalike && nameKey(field) === nameKey(name)) return {};
    return { path: parsePath(name).includes(EACH) ? formatPath([name]) : name };
  }
  // A key may first come after the records that a run sniffs, and is then looked for exactly as it is declared.
  return path.length === 1 && field === name && !hasLookalike ? {} : { path: formatPath(path) };
}
