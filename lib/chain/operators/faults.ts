import { Failure } from '../../base/errors.ts';
import { NotPlainData, type Row, shown } from '../encoding/values.ts';
import { type CallSite, framesOf, lineOf, mistake } from '../graph/faults.ts';
import { isShuffle, type Node } from '../graph/nodes.ts';
import type { Place } from './place.ts';

const FRAMES_SHOWN = 4;

/** The call that a fault is reported against. */
export interface Call {
  site: CallSite;
  verb: string;
}

/** A row that a verb cannot take. */
export function badRow(site: CallSite, message: string, row: unknown, place?: Place): Failure {
  return mistake(site, `${message}\n${describeRow('row', row, place)}`);
}

/** What a user's callback threw, with the user's own lines and none of the library's. */
export function thrownBy({ site, verb }: Call, error: unknown, row: unknown, place?: Place): Failure {
  if (error instanceof Failure) return error;
  const { name, message, stack } = (error ?? {}) as Partial<Error>;
  const library = lineOf(new Error()).replace(/:\d+:\d+$/, '');
  const frames = framesOf(stack).filter((frame) => !frame.includes(library) && !/\bnode:/.test(frame));
  const failure = new Failure(
    [
      `${lineOf(site)}: ${verb}() threw ${typeof message === 'string' ? `${name}: ${message}` : shown(error)}`,
      ...frames.slice(0, FRAMES_SHOWN).map((frame) => `    ${frame}`),
      describeRow(verb === 'reduce' ? 'group' : verb === 'side' ? 'side input' : 'row', row, place),
    ].join('\n'),
  );
  return Object.assign(failure, { cause: error });
}

/** Words a `NotPlainData` with the name of the field that would not arrive equal. Any other error stays as it is. */
export function unwritable(error: unknown, node: Node, row: unknown, place: Place): unknown {
  if (!(error instanceof NotPlainData)) return error;
  const where = isShuffle(node) ? `for the shuffle of ${node.verb}()` : 'for a later step';
  return badRow(node.site, `a row cannot be written ${where}: ${error.describe()}`, row, place);
}

/** For a row that lacks a field, or whose value there cannot be a key. */
export function notAKey({ site, verb }: Call, name: string, row: unknown, place?: Place): Failure {
  const call = verb === 'aggregate' || verb === 'reduce' ? 'groupBy' : verb;
  const value = shown((row as Row | undefined)?.[name]);
  const fault = `${call}() cannot take ${value} in "${name}". A key is text, a number, a bigint, a boolean or null.`;
  return badRow(site, lacking(call, name, row) ?? fault, row, place);
}

/** Says how a row lacks a field, if it does. */
export function lacking(verb: string, name: string, row: unknown): string | undefined {
  if (row instanceof Promise) return `${verb}() got a promise for a row. Use mapAsync() for an async function.`;
  if (typeof row !== 'object' || row === null)
    return `${verb}() needs rows that are objects, with the field "${name}". Make them with map().`;
  return name in row ? undefined : `${verb}() names "${name}", which this row does not have.`;
}

/** A generator runs the user's code on each `next`, so what that throws needs the same report as a callback's. */
export function guarded(items: Iterator<unknown>, explain: (error: unknown) => Error): Iterator<unknown> {
  return {
    next() {
      try {
        return items.next();
      } catch (error) {
        throw explain(error);
      }
    },
  };
}

function describeRow(noun: string, row: unknown, place?: Place): string {
  const line = place?.line() ?? null;
  const where =
    line === null ? '' : place?.start ? `, line ${line} of the split at byte ${place.start}` : `, line ${line}`;
  return `  ${noun}: ${shown(row)}${place?.file === undefined ? '' : ` (${place.file}${where})`}`;
}
