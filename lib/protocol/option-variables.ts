import { flagOf, type Options, type OptionTexts } from '../base/options.ts';
import { TASK_VARIABLES } from './task-environment.ts';

// Hadoop cuts a -cmdenv value at a space and expands ${…} in it, so anything but plain text travels encoded.
const PLAIN = /^[\w.%:+-]+$/;
const ENCODED = '_BASE64';

const OURS: string[] = Object.values(TASK_VARIABLES);

/**
 * `minYears` → `MRPIPE_MIN_YEARS`. No option's name gives two underscores in a row, so a second one sets apart a
 * variable that would be one of ours, or would pass for another option's encoded text.
 */
export function variableOf(name: string): string {
  const words = flagOf(name).replaceAll('-', '_').toUpperCase();
  return OURS.includes(`MRPIPE_${words}`) || words.endsWith(ENCODED) ? `MRPIPE__${words}` : `MRPIPE_${words}`;
}

export function toVariables(texts: OptionTexts): Record<string, string> {
  return Object.fromEntries(
    Object.entries(texts).map(([name, text]) =>
      PLAIN.test(text)
        ? [variableOf(name), text]
        : // The prefix keeps an empty text from becoming an empty value, which Hadoop drops.
          [variableOf(name) + ENCODED, Buffer.from(`=${text}`).toString('base64url')],
    ),
  );
}

/** Hadoop passes `-D mrpipe.min-years=2` as `mrpipe_min_years`, so lower case is read too. */
export function fromVariables(options: Options, env: NodeJS.ProcessEnv): OptionTexts {
  const texts: OptionTexts = {};
  for (const name of Object.keys(options)) {
    const variable = variableOf(name);
    const encoded = env[variable + ENCODED];
    const text = encoded
      ? Buffer.from(encoded, 'base64url').toString().slice(1)
      : (env[variable] ?? env[variable.toLowerCase()]);
    if (text !== undefined) texts[name] = text;
  }
  return texts;
}
