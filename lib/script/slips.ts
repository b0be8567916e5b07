import { Failure } from '../base/errors.ts';

// A job is built with no type check. These are the slips that would otherwise leave its work undone in silence.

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

/** Refuses a function beside `called`, such as a `cleanup`, unless another of the script's functions mentions it. */
export function refuseUncalled(spec: object, called: readonly string[]): void {
  const functions = Object.entries(spec).filter(([, value]) => typeof value === 'function');
  for (const [name] of functions.filter(([each]) => !called.includes(each))) {
    if (functions.some(([other, code]) => other !== name && String(code).includes(name))) continue;
    throw new Failure(`nothing would call this script's ${name}(). It may have only ${called.join(', ')}.`);
  }
}
