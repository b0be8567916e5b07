import { Failure } from '../../base/errors.ts';

/** Holds a stack trace, which V8 formats only if it is looked at. */
export interface CallSite {
  readonly stack?: string;
}

/** The place from which `verb` was called. */
export function callSiteOf(verb: (...args: never[]) => unknown): CallSite {
  const site = {};
  Error.captureStackTrace(site, verb);
  return site;
}

/** `words.ts:7:6` */
export function lineOf({ stack }: CallSite): string {
  const frame = framesOf(stack).at(0) ?? 'at the job';
  return (/^at [^(]*\((.*)\)$/.exec(frame)?.[1] ?? frame.slice(3)).replace(/^file:\/\//, '');
}

/** A mistake in how a verb was used. */
export function mistake(site: CallSite, message: string): Failure {
  return new Failure(`${lineOf(site)}: ${message}`);
}

export function taskIsNoIndex(verb: string): string {
  return (
    `the last argument of a callback of ${verb}() is the task, and not an index, as rows have no numbers. ` +
    'To skip a header, read the file as a dataset. To number rows, use groupBy().orderBy().reduce().'
  );
}

export function framesOf(stack: unknown): string[] {
  const lines = typeof stack === 'string' ? stack.split('\n') : [];
  return lines.filter((line) => /^\s+at .*:\d+:\d+\)?$/.test(line)).map((line) => line.trim());
}
