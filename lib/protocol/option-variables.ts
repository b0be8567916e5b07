import { flagOf, type Options, type OptionTexts } from '../base/options.ts';

// Hadoop cuts a -cmdenv value at a space and expands ${…} in it, so anything but plain text travels encoded.
const PLAIN = /^[\w.%:+-]+$/;
const ENCODED = '_BASE64';

/** `minYears` → `MRPIPE_MIN_YEARS` */
export function variableOf(name: string): string {
  return `MRPIPE_${flagOf(name).replaceAll('-', '_').toUpperCase()}`;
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
