import type { ArgumentsCamelCase, InferredOptionTypes, Options } from 'yargs';
import { UsageError } from '../lib/base/errors.ts';
import { commandLine } from './command-line.ts';

// More would pass the longest string that Node can make.
const MOST_ROWS = 1_000_000;

/** The words of a command that works on output folders. Of an option given twice, the last stands. */
export function resultArguments<Declared extends Record<string, Options>>(
  args: string[],
  usage: string,
  options: Declared,
): { folders: string[]; flags: ArgumentsCamelCase<InferredOptionTypes<Declared>> } {
  const last = (value: unknown): unknown => [value].flat().at(-1);
  const flags = commandLine(args, usage).options(options).coerce(Object.keys(options), last).parseSync();
  const folders = [...flags._, ...((flags['--'] as string[] | undefined) ?? [])].map(String);
  return { folders, flags: flags as ArgumentsCamelCase<InferredOptionTypes<Declared>> };
}

/** The value of `--max-rows`, for a report or a dashboard. */
export function rowLimit(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_ROWS) return Number(text);
  throw new UsageError(`--max-rows takes a whole number from 1 to ${MOST_ROWS}, not "${text}".`);
}
