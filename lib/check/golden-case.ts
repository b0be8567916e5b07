import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, UsageError } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { compareText } from '../base/text.ts';

const FORMAT_VERSION = 1;

export const CASE_FILES = { command: 'cmd', output: 'expected.tsv', error: 'expected-error.txt' };

const GAP = /(?:[ \t\n]|\\\n|#[^\n]*)*/y;
const TOKEN = /'([^']*)'|"((?:[^"\\$`]|\\[^]|\$(?![\w{(]))*)"|\\([^])|([^ \t\n'"\\$`|&;<>()]+)/y;

export interface GoldenCase {
  folder: string;
  /** What follows `mrpipe`. */
  words: string[];
  /** Output is undefined, or messages are empty, only in a case that `--update` is about to complete. */
  expected: { output: Buffer | undefined } | { messages: string[] };
}

/** Throws a Failure for a case that is half made, unless it lacks only what an update will write. */
export function readCase(folder: string, willUpdate: boolean): GoldenCase {
  const read = (name: string): Buffer | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined;
  const [command, output, error] = [CASE_FILES.command, CASE_FILES.output, CASE_FILES.error].map(read);
  if (!command) throw new Failure('it has no file named cmd. Write the words that follow mrpipe in one.');
  const words = wordsOf(textOf(command), join(folder, CASE_FILES.command));
  if (output && error) throw new Failure(`it has both ${CASE_FILES.output} and ${CASE_FILES.error}. Keep one.`);

  if (error) {
    const messages = textOf(error)
      .split('\n')
      .filter((line) => line.trim() !== '');
    if (messages.length > 0 || willUpdate) return { folder, words, expected: { messages } };
    throw new Failure(`${CASE_FILES.error} is empty, so any failure would pass. Write a part of the message in it.`);
  }
  if (output || willUpdate) return { folder, words, expected: { output } };
  throw new Failure(`it has neither ${CASE_FILES.output} nor ${CASE_FILES.error}. Write one, or add --update.`);
}

function wordsOf(text: string, name: string): string[] {
  // The version is checked first, as a newer format may not parse at all.
  const version = Number(/^# *format: *(\d+) *$/m.exec(text)?.[1] ?? 1);
  if (version > FORMAT_VERSION) {
    throw new Failure(`it is in format ${version}, and this mrpipe reads up to ${FORMAT_VERSION}. Upgrade mrpipe.`);
  }
  const words = shellWords(text, name);
  if (words[0] === 'mrpipe') words.shift();
  if (words.length === 0) throw new Failure(`${name} holds no command. Write the words that follow mrpipe in it.`);
  return words;
}

/** Editors on Windows add a BOM and CRs. */
function textOf(file: Buffer): string {
  return new TextDecoder().decode(file).replaceAll('\r\n', '\n');
}

/** The folders under `roots` that hold any file of a case, so that a half-made one is found and can be refused. */
export function findCases(roots: readonly string[]): string[] {
  const seen = new Set<string>();
  return roots.flatMap((root) => {
    if (!statsOf(root)?.isDirectory()) throw new UsageError(`${root} is not a folder. Name a folder of golden cases.`);
    const found = [...casesUnder(join(root, '.').replace(/(?<=.)\/$/, ''), new Set())];
    if (found.length === 0) {
      throw new Failure(`there is no golden case in ${root}. A case is a folder with the files cmd and expected.tsv.`);
    }
    // One root may lie within another.
    const fresh = found.filter((folder) => !seen.has(realpathSync(folder)));
    for (const folder of fresh) seen.add(realpathSync(folder));
    return fresh;
  });
}

function* casesUnder(folder: string, seen: Set<string>): Generator<string> {
  // Links may lead in a circle.
  const real = realpathSync(folder);
  if (seen.has(real)) return;
  seen.add(real);
  if (Object.values(CASE_FILES).some((name) => statsOf(join(folder, name))?.isFile())) yield folder;
  for (const name of readdirSync(folder).sort(compareText)) {
    if (name === 'node_modules' || name.startsWith('.')) continue;
    if (statsOf(join(folder, name))?.isDirectory()) yield* casesUnder(join(folder, name), seen);
  }
}

/**
 * Splits text into words as a shell would, over any number of lines. No shell runs, so whatever one would act on is
 * refused rather than passed on as text. `name` is the file, for errors.
 */
export function shellWords(text: string, name: string): string[] {
  const words: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): (string | undefined)[] | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (take(GAP); at < text.length; take(GAP)) {
    let word = '';
    while (at < text.length && !' \t\n'.includes(text[at])) {
      const token = take(TOKEN);
      if (!token) throw new Failure(`${name}:${text.slice(0, at).split('\n').length}: ${faultAt(text.slice(at))}`);
      const [, single, double, escaped, plain] = token;
      word += single ?? plain ?? double?.replace(/\\\n|\\([$`"\\])/g, '$1') ?? escaped?.replace('\n', '');
    }
    words.push(word);
  }
  return words;
}

function faultAt(rest: string): string {
  if (rest === '\\') return 'the file ends in a backslash.';
  const isClosed = /^"(?:[^"\\]|\\[^])*"/.test(rest);
  if (/^['"]/.test(rest) && !isClosed) return `this ${rest[0]} is never closed.`;
  const sign = isClosed ? /[$`]/.exec(rest)?.[0] : rest[0];
  return `no shell runs a case, so ${sign} cannot do its work. If it is text, put it in single quotes.`;
}
