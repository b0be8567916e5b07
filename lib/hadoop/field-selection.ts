import { Failure } from '../base/errors.ts';
import { inputFormatOf, TEXT_INPUT } from './formats.ts';
import type { Properties } from './properties.ts';

/** FieldSelectionMapReduce, as a mapper or as a reducer. */
export interface FieldSelection {
  /** Whether the spec names any field for the key, and any for the value. */
  hasKey: boolean;
  hasValue: boolean;
  select(key: string, value: string): [key: string, value: string];
}

/** A spec is `KEY:VALUE`. Each is a list of fields, counted from 0, and of ranges such as `2-4`. */
export function fieldSelectionOf(properties: Properties, phase: 'map' | 'reduce'): FieldSelection {
  const separator = properties['mapreduce.fieldsel.data.field.separator'] ?? '\t';
  const name = `mapreduce.fieldsel.${phase}.output.key.value.fields.spec`;
  const [keySpec, valueSpec = ''] = (properties[name] ?? '0-:').split(':');
  // Hadoop ignores an open range, such as `2-`, in the key.
  const [keyFields, valueFields] = [{ ...parseFields(keySpec, name), rest: undefined }, parseFields(valueSpec, name)];
  const [hasKey, hasValue] = [
    keyFields.listed.length > 0,
    valueFields.listed.length > 0 || valueFields.rest !== undefined,
  ];
  const pattern = patternOf(separator);
  const ignoresKey = phase === 'map' && inputFormatOf(properties) === TEXT_INPUT;
  return {
    hasKey,
    hasValue,
    select(key, value) {
      // In a mapper, nothing is put between the input's key and its value.
      const fields = split((ignoresKey ? '' : key) + (phase === 'reduce' ? separator : '') + value, pattern);
      // Hadoop ends each field with the separator, and then takes off one character.
      const joined = ({ listed, rest }: Fields): string =>
        [...listed.map((index) => fields[index] ?? ''), ...fields.slice(rest ?? Infinity)]
          .map((field) => field + separator)
          .join('')
          .slice(0, -1);
      return phase === 'map' && !hasKey ? [joined(valueFields), ''] : [joined(keyFields), joined(valueFields)];
    },
  };
}

interface Fields {
  listed: number[];
  /** The first of the fields that an open range takes. They come after those that are listed. */
  rest?: number;
}

function parseFields(spec: string, name: string): Fields {
  const fields: Fields = { listed: [] };
  for (const item of spec.split(',').filter(Boolean)) {
    const [whole, from, dash, to] = /^(\d{0,5})(-?)(\d{0,5})$/.exec(item) ?? [];
    if (!whole)
      throw new Failure(`"${item}" in ${name} is no field. Write a number from 0, or a range such as 2-4 or 2-.`);
    if (dash && !to) fields.rest = Number(from);
    else for (let field = Number(from); field <= Number(dash ? to : from); field++) fields.listed.push(field);
  }
  return fields;
}

function patternOf(separator: string): RegExp {
  try {
    // Java matches whole characters. JavaScript's mode for that refuses some of what Java takes, such as `\,`.
    return new RegExp(separator, /[\\\]}]/.test(separator) ? 'g' : 'gu');
  } catch {
    throw new Failure(
      `FieldSelectionMapReduce takes its separator for a regular expression, and "${separator}" is none.`,
    );
  }
}

// As Java's String.split, which drops empty fields at the end and does not keep what groups matched.
function split(text: string, pattern: RegExp): string[] {
  const fields: string[] = [];
  let start = 0;
  for (const { index, 0: found } of text.matchAll(pattern)) {
    if (index > 0 || found !== '') fields.push(text.slice(start, index));
    start = index + found.length;
  }
  if (fields.length === 0) return [text];
  fields.push(text.slice(start));
  while (fields.at(-1) === '') fields.pop();
  return fields;
}
