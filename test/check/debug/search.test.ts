import fc from 'fast-check';
import { search } from '../../../lib/check/debug/search.ts';
import { errorIn, isSameFailure } from '../../../lib/check/debug/symptom.ts';
import { fuzzing } from '../../support/fuzz.ts';

const NO_LIMITS = { runs: Infinity, deadline: Infinity };

/** A script that fails if it has all of `needed`. */
function needing(count, needed) {
  const haystack = {
    count,
    runs: 0,
    async fails({ start, end, withFirst }) {
      haystack.runs++;
      return needed.every((number) => (number === 0 && withFirst) || (number >= start && number < end));
    },
  };
  return haystack;
}

test('any needed records are found exactly, in a logarithm of runs', async () => {
  const inputs = fc
    .integer({ min: 3, max: 1e9 })
    .chain((count) =>
      fc.tuple(fc.constant(count), fc.array(fc.integer({ min: 2, max: count - 1 }), { minLength: 1, maxLength: 2 })),
    );
  const property = fc.asyncProperty(inputs, fc.boolean(), async ([count, needed], withFirst) => {
    const haystack = needing(count, withFirst ? [0, ...needed] : needed);
    const window = { start: Math.min(...needed), end: Math.max(...needed) + 1, withFirst };
    expect(await search(haystack, NO_LIMITS)).toEqual({ window });
    expect(haystack.runs).toBeLessThan((needed.length === 1 ? 2 : 4) * Math.log2(count) + 6);
  });
  await fc.assert(property, fuzzing(300));
});

test.each([[[0]], [[1]], [[0, 1]]])('records %j at the very start are found', async (needed) => {
  const { window } = await search(needing(50, needed), NO_LIMITS);
  expect(window).toEqual({ start: needed[0], end: needed.at(-1) + 1, withFirst: false });
});

test('a search that reaches a limit says which, and gives the least that failed so far', async () => {
  expect(await search(needing(1024, [5]), { ...NO_LIMITS, runs: 3 })).toEqual({
    window: { start: 0, end: 128, withFirst: false },
    stoppedBy: 'runs',
  });
  expect((await search(needing(1024, [5]), { ...NO_LIMITS, deadline: 0 })).stoppedBy).toBe('deadline');
});

test.each([
  [
    'Traceback (most recent call last):\n  File "m.py", line 3\n    raise Odd(error)\n__main__.Odd: x\n',
    '__main__.Odd: x',
  ],
  [
    'throw new Error(x);\n^\n\nRangeError: x\n    at f (m.js:1:1) {\n  errno: 1\n}\n\nNode.js v22.1.0\n',
    'RangeError: x',
  ],
  ['no amount at m.pl line 4, <STDIN> line 9.\n', 'no amount at m.pl line 4, <STDIN> line 9.'],
  ['panic: no shop\n\ngoroutine 1 [running]:\nmain.main()\n\t/m.go:9 +0x1d\n', 'panic: no shop'],
  ['Error in log(x) : not numeric\nWarning: cannot close\nExecution halted\n', 'Error in log(x) : not numeric'],
  ['read 100 lines\n', undefined],
])('the error in %j', (stderr, error) => {
  expect(errorIn(stderr)).toBe(error);
});

test.each([
  ['other numbers', 'error at 1,204 (0x7f3a)', 'error at 1 (0xbeef)', false, true],
  ['another error', "KeyError: 'shop'", "KeyError: 'amount'", false, false],
  ['no error', "KeyError: 'shop'", '', false, false],
  ['a log that is too short to start', 'read 100 lines', '', false, true],
  ['words that the first run never said', 'bad amount', 'no header', false, false],
  ['silence, from a script that ends so with no input too', 'bad amount', '', true, false],
])('the same failure, with %s', (_, first, again, isEndingCommon, isSame) => {
  const [a, b] = [first, again].map((stderr) => ({ ending: '1', stderr }));
  expect(isSameFailure(a, b, isEndingCommon)).toBe(isSame);
  expect(isSameFailure(a, { ...a, ending: '2' }, isEndingCommon)).toBe(false);
});
