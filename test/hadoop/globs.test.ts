import fc from 'fast-check';
import { Failure } from '../../lib/base/errors.ts';
import { expandSlashedBraces, parseGlobName, splitPathList } from '../../lib/hadoop/globs.ts';
import { fuzzing } from '../support/fuzz.ts';

test('a list is cut at commas outside braces', () => {
  expect(splitPathList('a,{b,{c,d}},e')).toEqual(['a', '{b,{c,d}}', 'e']);
});

test('only braces that hold a slash are written out', () => {
  expect(expandSlashedBraces('{x,y}/{a/b,c}')).toEqual(['{x,y}/a/b', '{x,y}/c']);
});

test.each([
  ['day-??', ['day-01'], ['day-1']],
  ['[!a-c]*.(x)+', ['d.(x)+'], ['a.(x)+', 'd.xx']],
  ['{a,b{1,2}}', ['a', 'b2'], ['b']],
  ['\\**', ['*z'], ['z']],
])('%s', (glob, matching, others) => {
  expect([...matching, ...others].filter((name) => parseGlobName(glob).test(name))).toEqual(matching);
});

test('any name is read or refused, and an escaped one stands for itself', () => {
  const names = fc.string({ unit: fc.constantFrom(...'az[]{},*?\\!^-$.😀'), maxLength: 8 });
  fc.assert(
    fc.property(names, (name) => {
      expect(parseGlobName(name.replace(/[[\]{},*?\\]/g, '\\$&'))).toBe(name);
      try {
        return expandSlashedBraces(name).map(parseGlobName).length === 1;
      } catch (error) {
        return error instanceof Failure;
      }
    }),
    fuzzing(500),
  );
});
