import fc from 'fast-check';
import { quoteCommand } from '../../lib/base/shell.ts';
import { shellWords } from '../../lib/check/golden-case.ts';
import { shell } from '../support/run.ts';

test('splits as sh does', () => {
  const piece = fc.constantFrom(
    'a',
    'é',
    'a#b',
    ' ',
    '\t',
    ' \\\n ',
    '\\ ',
    "\\'",
    '\\$',
    "''",
    `'b "\\ $x\n'`,
    `"c '\\" \\\\ \\n \\$ $ \\\n"`,
  );
  const texts = fc
    .sample(fc.array(piece, { maxLength: 8 }), { seed: 1, numRuns: 300 })
    .map((pieces) => pieces.join(''));
  const { stdout } = shell(texts.map((text) => `printf '<%s>' start ${text}; printf '\\0'`).join('\n'));
  const ours = texts.map((text) => ['start', ...shellWords(text, 'cmd')].map((word) => `<${word}>`).join(''));
  expect(ours).toEqual(stdout.split('\0').slice(0, -1));
});

test('reads back whatever was quoted', () => {
  const words = fc.array(fc.string({ unit: 'binary-ascii' }));
  fc.assert(
    fc.property(words, (command) => void expect(shellWords(quoteCommand(command), 'cmd')).toEqual(command)),
    { seed: 1 },
  );
});

test('skips comments, and reads on past the end of a line', () => {
  expect(shellWords("# it's a comment\nrun a # so is this\n  b\n", 'cmd')).toEqual(['run', 'a', 'b']);
});

test.each([
  ['run a | head', 'cmd:1: no shell runs a case, so | cannot'],
  ['run\na > b', 'cmd:2: no shell runs a case, so > cannot'],
  ['run "$HOME"', 'so $ cannot'],
  ["run\n\n'a", "cmd:3: this ' is never closed"],
  ['run "a', 'this " is never closed'],
  ['run \\', 'ends in a backslash'],
])('refuses %j', (text, message) => {
  expect(() => shellWords(text, 'cmd')).toThrow(message);
});
