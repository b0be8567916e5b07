import fc from 'fast-check';
import { lineOf } from './program.ts';
import { JOIN_TYPES, RIGHT_SIDES, SEQUELS, VERBS } from './verbs.ts';

const TEXTS = ['', ' ', 'a', 'A', 'a\tb', 'a\nb', 'a\r', '\\t', '\\', '\0', '\x01\\!', '$1', '@1', "'", '1'];
const WIDE_TEXTS = ['é', '\uffff', '😀', '__proto__'];
const NUMBERS = [0, 1, 2, -1, 9, 10, -10, 0.5, -0.25, 1e21, 1e-7, -1e30, 12345678901234567890n, -3n, 1n, 2n];
const AWKWARD_KEYS = [null, true, false, ...TEXTS, ...WIDE_TEXTS, ...NUMBERS];

// Quarters add up exactly, so the plain code needs no exact sum of its own.
const amount = fc.oneof(
  fc.integer({ min: -40, max: 40 }).map((n) => n / 4),
  fc.constantFrom(1, 2),
);
const id = fc.constantFrom(NaN, 0, 1, 1, 2, 9, 10, -1);
const name = fc.constantFrom('a', 'A', '1', 'é', '😀');

/** One table in five is empty. */
const tableOf = (fields) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant([]) },
    { weight: 4, arbitrary: fc.array(fc.record(fields, { noNullPrototype: true }), { maxLength: 9, size: 'max' }) },
  );

const awkward = fc.uniqueArray(fc.constantFrom(...AWKWARD_KEYS), { minLength: 1, maxLength: 5 }).chain((keys) => {
  const key = fc.constantFrom(...keys, 1);
  return tableOf({ k: key, j: key, v: fc.option(amount) }).map((rows) => rows.map(lineOf));
});

export const inputs = fc.record({
  awkward,
  orders: tableOf({ k: id, j: name, v: amount }),
  returns: tableOf({ k: id, j: fc.constantFrom(0, 1, 2, 10), v: amount }),
  weights: tableOf({ w: amount, k: id }),
});

const nameIn = (table) => fc.constantFrom(...Object.keys(table));
const other = fc.nat(5);

export const programs = fc.record({
  first: fc.nat(2),
  steps: fc.array(
    fc.oneof(
      fc.record({ verb: nameIn(VERBS), other }),
      fc.record({ side: nameIn(RIGHT_SIDES), type: fc.constantFrom(...JOIN_TYPES), sequel: nameIn(SEQUELS), other }),
    ),
    { minLength: 1, maxLength: 4 },
  ),
});
