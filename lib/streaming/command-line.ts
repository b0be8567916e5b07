import { Failure } from '../base/errors.ts';
import { nearest } from '../base/nearest.ts';
import { quoteWord } from '../base/shell.ts';

const GENERIC = ['D', 'conf', 'fs', 'jt', 'files', 'archives', 'libjars', 'tokenCacheFile'] as const;
const MANY_VALUES = ['input', 'file', 'cacheFile', 'cacheArchive'] as const;
// prettier-ignore
const ONE_VALUE = [
  'output', 'mapper', 'combiner', 'reducer', 'numReduceTasks', 'partitioner', 'inputformat', 'outputformat',
  'inputreader', 'io', 'mapdebug', 'reducedebug', 'dfs', 'additionalconfspec', 'cmdenv', 'jobconf',
] as const;
const NO_VALUE = ['lazyOutput', 'background', 'verbose', 'debug', 'info', 'help'] as const;
const STREAMING: readonly string[] = [...MANY_VALUES, ...ONE_VALUE, ...NO_VALUE];

export type FlagName = (typeof GENERIC | typeof MANY_VALUES | typeof ONE_VALUE | typeof NO_VALUE)[number];

/** Every value that each option was given, in order. An option that takes none has an empty list. */
export type Flags = Partial<Record<FlagName, string[]>>;

export type Warn = (message: string) => void;

/** Reads Hadoop streaming's command line, with its quirks, which no parser for ordinary command lines has. */
export function parseFlags(args: readonly string[], warn: Warn): Flags {
  if (args[0] === 'dumptb' || args[0] === 'loadtb') throw needsJava(`${args[0]}, which converts typed bytes,`);
  warnOfLineEnds(args, warn);
  const words = args.slice(args[0] === 'streamjob' ? 1 : 0);
  const flags = takeGenericFlags(words);
  const [stray] = words;
  const list = flags.files ?? flags.archives;
  if (
    list &&
    stray !== undefined &&
    !stray.startsWith('-') &&
    (list.at(-1)?.endsWith(',') || /^,|\.\w+,?$/.test(stray))
  ) {
    const joined = [list.at(-1), stray].join().replace(/,+/g, ',').replace(/,$/, '');
    throw badUsage(`"${stray}" belongs to no option. A list of files takes commas and no spaces, as in ${joined}.`);
  }
  while (words.length > 0) {
    const [word] = words.splice(0, 1);
    const name = nameOf(word);
    if (!STREAMING.includes(name)) throw unexpected(word);
    const most = isAmong(MANY_VALUES, name) ? Infinity : isAmong(ONE_VALUE, name) ? 1 : 0;
    const values = most === 0 ? [] : takeValues(word, words, STREAMING, most);
    const swallowed = most > 1 && values.find(isGeneric);
    if (swallowed) warn(`${swallowed} is taken for a path of ${word}. Generic options must come first.`);
    add(flags, name, values);
  }

  for (const name of [...ONE_VALUE, 'files', 'archives', 'fs', 'jt'] as const) {
    const isRepeated = (flags[name]?.length ?? 0) > 1 && name !== 'cmdenv' && name !== 'jobconf';
    const advice =
      name === 'files' || name === 'archives' ? ` Write one, as -${name} ${quoteWord(flags[name]?.join() ?? '')}.` : '';
    if (isRepeated) warn(`-${name} is given more than once, and only the first counts.${advice}`);
  }
  return flags;
}

/** A shell passes on the CR at the end of a line as part of its last word. */
export function warnOfLineEnds(args: readonly string[], warn: Warn): void {
  // Only the last word of a command is at the end of a line, since a backslash before a CR joins no lines.
  const last = args.at(-1) ?? '';
  if (!last.endsWith('\r')) return;
  warn(
    `the last argument, ${JSON.stringify(last)}, ends in a carriage return, so its script has Windows line ends (CRLF). ` +
      'Save the script with LF line ends.',
  );
}

/** Removes the options that all of Hadoop's commands take from the front of `words`. */
export function takeGenericFlags(words: string[]): Flags {
  const flags: Flags = {};
  while (takesGenericValue(words[0]) || /^-D./.test(words[0] ?? '')) {
    const [word] = words.splice(0, 1);
    if (/^-D./.test(word)) add(flags, 'D', [word.slice(2)]);
    else add(flags, nameOf(word), takeValues(word, words, GENERIC, 1));
  }
  return flags;
}

function add(flags: Flags, name: string, values: string[]): void {
  (flags[name as FlagName] ??= []).push(...values.map(unquoted));
}

/** Hadoop ends with 1 for a mistake on its command line. */
export function badUsage(message: string): Failure {
  return new Failure(`${message} See mrpipe streaming -help.`, 1);
}

export function needsJava(what: string): Failure {
  return new Failure(`${what} needs Java, and mrpipe runs streaming jobs without it. Run this job on Hadoop.`, 1);
}

function takeValues(flag: string, words: string[], known: readonly string[], most: number): string[] {
  const next = words.findIndex((word) => known.includes(nameOf(word)));
  const values = words.splice(0, Math.min(most, next < 0 ? words.length : next));
  if (values.length === 0) throw badUsage(`${flag} needs a value.`);
  return values;
}

function unexpected(word: string): Failure {
  if (isGeneric(word)) return badUsage(`${word} is a generic option, and must come before -input and the others.`);
  if (!word.startsWith('-')) return badUsage(`"${word}" belongs to no option. Put a command with arguments in quotes.`);
  const [name] = nameOf(word).split('=');
  if (name !== nameOf(word) && [...STREAMING, ...GENERIC].includes(name)) {
    return badUsage(`there is no option ${word}. Write a space in place of the =.`);
  }
  return badUsage(
    `there is no option ${word}.${nearest(
      word,
      [...STREAMING, ...GENERIC].map((each) => `-${each}`),
    )}`,
  );
}

/** Whether a word is a generic option whose value is the next word. */
export function takesGenericValue(word: string | undefined): boolean {
  return isAmong(GENERIC, nameOf(word));
}

function isGeneric(word: string): boolean {
  return takesGenericValue(word) || word.startsWith('-D');
}

function nameOf(word: string | undefined): string {
  return /^--?(.*)/s.exec(word ?? '')?.[1] ?? '';
}

function isAmong(names: readonly string[], name: string): boolean {
  return names.includes(name);
}

function unquoted(value: string): string {
  return /^"([^"]*)"$/.exec(value)?.[1] ?? value;
}
