import { job, lines } from '../../lib/index.ts';
import { simulate } from '../../lib/test.ts';

/** Runs `build` on the given rows, which reach it as they are. */
export const on = (rows, build, header = {}) =>
  simulate(
    job({ inputs: { text: lines }, ...header }, ({ text }, options) =>
      build(
        text.map((index) => rows[index]),
        options,
      ),
    ),
    { text: rows.map((_, index) => `${index}`) },
  );

/** The same with two inputs. */
export const onTwo = (left, right, build) =>
  simulate(
    job({ inputs: { a: lines, b: lines } }, ({ a, b }) =>
      build(
        a.map((index) => left[index]),
        b.map((index) => right[index]),
      ),
    ),
    { a: left.map((_, index) => `${index}`), b: right.map((_, index) => `${index}`) },
  );
