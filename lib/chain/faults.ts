import { inspect } from 'node:util';
import { Failure } from '../base/errors.ts';
import { shortened } from '../base/text.ts';

const FRAMES_SHOWN = 4;

/** Holds a stack trace, which V8 formats only if it is looked at. */
export interface CallSite {
  readonly stack?: string;
}

/** The row that a script is at, and where it came from. */
export interface Position {
  /** Undefined after a shuffle. */
  file: string | undefined;
  /** Counted from the start of the split, and null where that is not known. */
  line: number | null;
  /** The offset in the file at which the split starts. */
  start: number | null;
  /** After a shuffle, the fields of the group's key. Their order is that of the groups. */
  key: readonly string[];
  /** Counts a row of this split as rejected. */
  reject: (line: number | null, reason: string, row: unknown) => void;
  /** Counts it as filtered, while rows are still those of the input, one for one. */
  filter?: () => void;
}

export function snapshotOf({ file, line, start, key, reject, filter }: Position): Position {
  return { file, line, start, key, reject, filter };
}

/** The place from which `verb` was called. */
export function callSiteOf(verb: (...args: never[]) => unknown): CallSite {
  const site = {};
  Error.captureStackTrace(site, verb);
  return site;
}

/** `words.ts:7:6` */
export function placeOf({ stack }: CallSite): string {
  return placeIn(framesOf(stack).at(0) ?? 'at the job');
}

/** A mistake in how a verb was used. */
export function mistake(site: CallSite, message: string): Failure {
  return new Failure(`${placeOf(site)}: ${message}`);
}

/** A row that a verb cannot take. */
export function badRow(site: CallSite, message: string, row: unknown, position?: Position): Failure {
  return mistake(site, `${message}\n${describeRow('row', row, position)}`);
}

/** What a user's callback threw, with the user's own lines and none of the library's. */
export function thrownBy(
  { site, verb }: { site: CallSite; verb: string },
  error: unknown,
  row: unknown,
  position?: Position,
): Failure {
  if (error instanceof Failure) return error;
  const { name, message, stack } = (error ?? {}) as Partial<Error>;
  const library = placeIn(framesOf(new Error().stack)[0]).replace(/:\d+:\d+$/, '');
  const frames = framesOf(stack).filter((frame) => !frame.includes(library) && !/\bnode:/.test(frame));
  const failure = new Failure(
    [
      `${placeOf(site)}: ${verb}() threw ${typeof message === 'string' ? `${name}: ${message}` : shown(error)}`,
      ...frames.slice(0, FRAMES_SHOWN).map((frame) => `    ${frame}`),
      describeRow(verb === 'reduce' ? 'group' : verb === 'side' ? 'side input' : 'row', row, position),
    ].join('\n'),
  );
  return Object.assign(failure, { cause: error });
}

/** A value on one line, as JavaScript would write it. */
export function shown(value: unknown): string {
  return shortened(inspect(value, { breakLength: Infinity, compact: true, maxStringLength: 300 }), 500);
}

function describeRow(noun: string, row: unknown, position?: Position): string {
  const { file, line = null, start } = position ?? {};
  const where = line === null ? '' : start ? `, line ${line} of the split at byte ${start}` : `, line ${line}`;
  return `  ${noun}: ${shown(row)}${file === undefined ? '' : ` (${file}${where})`}`;
}

function framesOf(stack: unknown): string[] {
  const lines = typeof stack === 'string' ? stack.split('\n') : [];
  return lines.filter((line) => /^\s+at .*:\d+:\d+\)?$/.test(line)).map((line) => line.trim());
}

function placeIn(frame: string): string {
  return (/^at [^(]*\((.*)\)$/.exec(frame)?.[1] ?? frame.slice(3)).replace(/^file:\/\//, '');
}
