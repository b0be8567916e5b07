import { Failure } from '../base/errors.ts';

const EMIT = 'Call emit() or result() for each record instead.';

/** Refuses what a script's function returned, if that means that its work has not been done. */
export function refuseUnfinished(name: string, returned: unknown): void {
  if (typeof returned !== 'object' || returned === null) return;
  if (returned instanceof Promise) {
    // Its own failure would otherwise hide this one.
    returned.catch(() => {});
    throw new Failure(
      'map() and end() cannot be async, as nothing waits for them. Load what they need as a side input.',
    );
  }
  const kind = (returned as Record<symbol, unknown>)[Symbol.toStringTag];
  if (kind === 'Generator' || kind === 'AsyncGenerator')
    throw new Failure(`${name}() is a generator, and nothing reads what it would yield. ${EMIT}`);
}

/** Whether a function returned a record or a row, and not the leftovers of a `.map()` that emits. */
export function looksLikeRecords(returned: unknown): boolean {
  if (typeof returned !== 'object' || returned === null) return false;
  if (Array.isArray(returned)) return returned.flat().some((item) => item !== undefined);
  return Object.getPrototypeOf(returned) === Object.prototype;
}

export function onlyReturned(name: string): Failure {
  return new Failure(`${name}() returned its records and wrote none, but nothing reads what it returns. ${EMIT}`);
}
