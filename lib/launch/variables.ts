import { UsageError } from '../base/errors.ts';
import { type Option, splitRepeats } from '../base/options.ts';
import type { Plan } from '../job/plan.ts';
import { variableOf } from '../protocol/option-variables.ts';
import { isReadAtStart, type UserVariable, variableWarnedOf } from '../protocol/user-variables.ts';

// They travel in hex on a command line, where a word may have 128 KiB.
const MOST_BYTES = 32 << 10;

export const ENV_OPTION: Option<UserVariable[]> = {
  describe: 'give tasks a variable, with this value or the one that it has here',
  placeholder: 'NAME[=VALUE]',
  expects: 'NAME or NAME=VALUE',
  repeats: true,
  absent: [],
  parse: (text) => {
    const variables = splitRepeats(text).map(parseVariable);
    return [...new Map(variables.map((variable) => [variable.name, variable])).values()];
  },
};

function parseVariable(word: string): UserVariable {
  const [, name, typed] = /^([^=]*)(?:=(.*))?$/s.exec(word) as (string | undefined)[];
  if (name === undefined || !/^[A-Za-z_]\w*$/.test(name))
    throw new UsageError(`--env takes NAME or NAME=VALUE, and "${name}" is no name. Use letters, digits and _.`);
  const value = typed ?? (Object.hasOwn(process.env, name) ? process.env[name] : undefined);
  if (value === undefined)
    throw new UsageError(`--env ${name} names a variable that is not set. Export it, or write --env ${name}=VALUE.`);
  return { name, value, isTyped: typed !== undefined };
}

/** The values that words of `--env` spell out. A job is loaded with them, before its flags can be parsed. */
export function typedValuesIn(words: readonly string[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const word of words) {
    const [, name, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    // Of two words for one name, the last stands.
    if (name) values.set(name, value);
    else values.delete(word);
  }
  return Object.fromEntries(values);
}

/** Refuses the variables that could not reach a task as they are. `options` are the names of all that scripts take. */
export function checkVariables(variables: readonly UserVariable[], options: string[], engine: string): void {
  for (const { name, value } of variables) {
    if (/^MRPIPE_(TASK|ENV)_/.test(name) || options.some((option) => variableOf(option) === name.toUpperCase()))
      throw new UsageError(`--env cannot set ${name}, which is mrpipe's own. Give an option by its flag.`);
    if (isReadAtStart(name) && !['local', 'pipe'].includes(engine) && !/^[\w%+=:,./@-]*$/.test(value)) {
      throw new UsageError(
        `${name} must be set before Node starts, and the ${engine} engine can do so only for a value with no space, ` +
          'quote or other special character. Set it in a script on the workers that starts Node, and name that with --node.',
      );
    }
  }
  if (variables.reduce((bytes, { value }) => bytes + Buffer.byteLength(value), 0) > MOST_BYTES)
    throw new UsageError(`the values of --env may take ${MOST_BYTES >> 10} KiB in all. Put longer text in a file.`);
}

/** Whether a warning of the tasks is to be shown. That they lacked a variable is news only if the launcher has it. */
export function isNews(warning: string, { variablesWarnedOf = [] }: Plan): boolean {
  const name = variableWarnedOf(warning);
  return name === undefined || (Object.hasOwn(process.env, name) && !variablesWarnedOf.includes(name));
}
