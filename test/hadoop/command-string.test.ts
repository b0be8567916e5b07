import fc from 'fast-check';
import { shellSyntaxIn, splitCommand } from '../../lib/hadoop/command-string.ts';
import { fuzzing } from '../support/fuzz.ts';

test.each([
  ['  python3   map.py ', ['python3', 'map.py']],
  ['a\tb c\\ d', ['a\tb', 'c\\', 'd']],
  [`--name='x y'z`, ['--name=', 'x y', 'z']],
  [`"it's" '"' ""`, ["it's", '"']],
  [`awk '{ print`, ['awk', '{ print']],
])('splits %j', (text, words) => expect(splitCommand(text)).toEqual(words));

test('agrees with a reader that takes a character at a time', () => {
  const byCharacter = (text) => {
    const words = [''];
    let quote = '';
    for (const char of text) {
      const endsWord = quote ? char === quote : ` '"`.includes(char);
      if (!endsWord) words[words.length - 1] += char;
      else words.push('');
      if (endsWord) quote = quote || char === ' ' ? '' : char;
    }
    return words.filter(Boolean);
  };
  const commands = fc.string({ unit: fc.constantFrom(...`ab '"\\\t\n|😀`), maxLength: 20 });
  fc.assert(
    fc.property(commands, (text) => expect(splitCommand(text)).toEqual(byCharacter(text))),
    fuzzing(500),
  );
});

test.each([
  ['sort | uniq', '|'],
  ['map.py 2>/dev/null', '2>/dev/null'],
  ['LC_ALL=C grep x', 'LC_ALL=C'],
  ['grep $WORD', '$WORD'],
  [`sh -c 'sort | uniq'`, undefined],
  ['grep -E a|b', undefined],
  ['env A=b cat', undefined],
])('finds shell syntax in %j', (text, found) => expect(shellSyntaxIn(text)).toBe(found));
