import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../base/errors.ts';
import { shellWords } from './shell-words.ts';

const FORMAT_VERSION = 1;

export const CASE_FILES = { command: 'cmd', output: 'expected.tsv', error: 'expected-error.txt' };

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
  // Before anything else is read, as a newer format may not parse at all.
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
