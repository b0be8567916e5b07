import { Failure } from './errors.ts';
import { nearest } from './nearest.ts';

/** What an argument or a setting of the library must be. Types say the same, but a job is compiled without them. */
export interface Expected {
  /** It ends the sentence "It must be …". */
  what: string;
  accepts: (value: unknown) => boolean;
  choices?: readonly string[];
}

export const expected = {
  anything: { what: 'anything', accepts: () => true },
  text: { what: 'text', accepts: (value) => typeof value === 'string' },
  boolean: { what: 'true or false', accepts: (value) => typeof value === 'boolean' },
  number: { what: 'a number', accepts: (value) => typeof value === 'number' && !Number.isNaN(value) },
  function: { what: 'a function', accepts: (value) => typeof value === 'function' },
  object: { what: 'an object', accepts: isObject },
  texts: {
    what: 'a list of texts',
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  },
} satisfies Record<string, Expected>;

export function wholeNumberFrom(least: number): Expected {
  return {
    what: `a whole number from ${least}`,
    accepts: (value) => Number.isInteger(value) && (value as number) >= least,
  };
}

export function oneOf(choices: readonly string[]): Expected {
  return { what: `one of ${choices.join(', ')}`, accepts: (value) => choices.includes(value as string), choices };
}

/** `subject` names the value for the user, such as "The first argument of map()". */
export function checkValue(subject: string, value: unknown, { what, accepts, choices }: Expected): void {
  if (accepts(value)) return;
  const cure = choices && typeof value === 'string' ? nearest(value, choices) : '';
  throw new Failure(`${subject} must be ${what}, not ${shown(value)}.${cure}`);
}

/**
 * Checks the object of settings that `owner`, such as "join()", was given. The object may be left out, and so may any
 * setting. `otherNames` leads from the word that another tool uses to ours, where no spelling links the two.
 */
export function checkSettings(
  owner: string,
  settings: unknown,
  known: Readonly<Record<string, Expected>>,
  otherNames: Readonly<Record<string, string>> = {},
): void {
  if (settings === undefined) return;
  checkValue(`The settings of ${owner}`, settings, expected.object);
  const names = Object.keys(known);
  for (const [name, value] of Object.entries(settings as object)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(known, name)) {
      const cure = Object.hasOwn(otherNames, name) ? ` Did you mean ${otherNames[name]}?` : nearest(name, names);
      throw new Failure(`${owner} has no setting "${name}".${cure} It takes ${names.join(', ') || 'none'}.`);
    }
    checkValue(`The setting "${name}" of ${owner}`, value, known[name]);
  }
}

/** Refuses the arguments that follow those which `owner` takes. `cure` says what to write in their place. */
export function checkNoMore(owner: string, spare: readonly unknown[], cure: string = ''): void {
  const ignored = spare.find((value) => value !== undefined);
  if (ignored === undefined) return;
  throw new Failure(`${owner} was given an argument too many, ${shown(ignored)}. ${cure || 'Remove it.'}`);
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'an object' : String(value);
}
