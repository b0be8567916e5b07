import { UsageError } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import { type Selection, selectionOf } from '../dataset.ts';
import type { SniffRequest } from '../format.ts';
import { nameKey } from '../names.ts';
import type { InputOverrides } from '../reading.ts';

type Inputs = Readonly<Record<string, Selection | 'lines'>>;

/** What a job's flags say of one of its inputs. `INPUT.FIELD` is that input's, and a bare `FIELD` is the first one's. */
export function overridesFor(input: string, inputs: Inputs, overrides: InputOverrides): InputOverrides {
  const ownOf = (flag: 'column' | 'set'): Record<string, string> =>
    Object.fromEntries(
      Object.entries(overrides[flag] ?? {}).flatMap(([key, text]) => {
        const [owner, field] = fieldOf(key, inputs, `--${flag} ${key}=${text}`);
        return owner === input ? [[field, text]] : [];
      }),
    );
  const [column, set] = [ownOf('column'), ownOf('set')];
  for (const [field, name] of Object.entries(column)) {
    if (Object.hasOwn(set, field)) throw new UsageError(`${field} has both --column and --set. Keep one.`);
    if (/^0*$/.test(name)) throw new UsageError(`--column ${field}= needs a column's name, or its position from 1.`);
  }
  return { ...overrides, column, set, prefix: input === Object.keys(inputs)[0] ? '' : `${input}.` };
}

/** A field's `position` counts as `--column` would, unless a flag says otherwise of that field. */
export function withPositions(request: SniffRequest): SniffRequest {
  const { selection, overrides } = request;
  const positions = Object.entries(selection.dataset.fields)
    .filter(([name, { position }]) => position !== undefined && !Object.hasOwn(overrides.set ?? {}, name))
    .map(([name, { position }]): [string, string] => [name, `${position}`]);
  if (positions.length === 0) return request;
  return { ...request, overrides: { ...overrides, column: { ...Object.fromEntries(positions), ...overrides.column } } };
}

function fieldOf(key: string, inputs: Inputs, flag: string): [input: string, field: string] {
  const names = Object.keys(inputs);
  const fieldsOf = (input: string): string[] => Object.keys(selectionOf(inputs[input]).dataset.fields);
  const named = fieldsOf(names[0]).includes(key) ? undefined : names.find((name) => key.startsWith(`${name}.`));
  const [input, word] = named === undefined ? [names[0], key] : [named, key.slice(named.length + 1)];
  const fields = fieldsOf(input);
  const field = fields.find((name) => name === word) ?? fields.find((name) => nameKey(name) === nameKey(word));
  if (field !== undefined) return [input, field];
  if (fields.length === 0) throw new UsageError(`${flag} means nothing, as ${input} is plain lines. Leave it out.`);
  const elsewhere = names.find((name) => fieldsOf(name).includes(word));
  const hint = elsewhere ? ` Did you mean ${elsewhere}.${word}?` : nearest(word, fields);
  throw new UsageError(`${flag} names no field of ${input}.${hint} Its fields are ${fields.join(', ')}.`);
}
