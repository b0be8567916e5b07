import { describeDifference } from '../../lib/check/difference.ts';

const diff = (expected, actual) => describeDifference(Buffer.from(expected), Buffer.from(actual));
const numbered = (count, prefix) => Array.from({ length: count }, (_, i) => `${prefix}${i}\n`).join('');

test.each([
  ['a tab', 'a b\n', 'a\tb\n', '-a b\n+a→b'],
  ['trailing spaces', 'a\tb\n', 'a \tb  \n', '+a·→b··'],
  ['a CR', 'a\n', 'a\r\n', '+a␍'],
  ['no final newline', 'a\n', 'a', '+a\n\\ No newline at end of file'],
  ['a BOM and a no-break space', 'a b\n', '\ufeffa\u00a0b\n', '+\\u{feff}a\\u{a0}b'],
  ['a real arrow', 'a\tb\n', 'a→b\n', '+a\\u{2192}b'],
  ['an escape sequence', 'a\n', '\x1b[2Ja\n', '+\\u{1b}[2Ja'],
  ['bytes that are not UTF-8', [0xe9, 10], [0xe8, 10], '-\\xe9\n+\\xe8'],
  ['another order', 'a\nb\n', 'b\na\n', 'the same, in another order'],
  ["Git's line ends", 'a\r\n', 'a\n', '.gitattributes'],
  ['the end of a long line', `${'x'.repeat(5000)}1\n`, `${'x'.repeat(5000)}2\n`, `+…${'x'.repeat(40)}2`],
])('shows %s', (_, expected, actual, shown) => {
  expect(diff(expected, actual)).toContain(shown);
});

test('keeps a large difference short', () => {
  expect(diff(numbered(100, 'a'), numbered(100, 'b'))).toMatch(/and 141 more lines$/);
  const huge = diff(`same\n${numbered(5000, 'a')}`, `same\n${numbered(5000, 'b')}`);
  expect(huge).toContain('the first is at line 2');
  expect(huge.split('\n').length).toBeLessThan(20);
});
