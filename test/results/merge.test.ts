import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { fuzzing } from '../support/fuzz.ts';
import { manifestOf, outputFolder, printed } from './support.ts';

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const scaled = (number) => BigInt(number.split('.')[0] + (number.split('.')[1] ?? '').padEnd(4, '0'));
const byValue = (a, b) => (a === '' || b === '' ? a.length - b.length : Math.sign(Number(scaled(a) - scaled(b))));
const tsv = (rows) => rows.map((row) => `${row.map(escapeText).join('\t')}\n`).join('');

const text = fc.string({ unit: fc.constantFrom(...'\\\t\r\n\x01 tnA]é\uffff😀'), maxLength: 3 });
const whole = fc.oneof(fc.bigInt(-12n, 12n), fc.bigInt(2n ** 53n, 2n ** 53n + 3n), fc.bigInt());
const number = fc.oneof(
  fc.constantFrom('', '-0.5', '-0.05'),
  fc.tuple(whole, fc.constantFrom('', '.0', '.5', '.50', '.0001', '.9999')).map((pieces) => pieces.join('')),
);

test.each([
  ['name -score', (a, b) => byBytes(a[0], b[0]) || byValue(b[1], a[1])],
  ['score -name', (a, b) => byValue(a[1], b[1]) || byBytes(b[0], a[0])],
  ['', () => 0],
])('parts merge into what one sort gives, in the order "%s"', async (order, compare) => {
  const placedRows = fc.array(fc.tuple(text, number, fc.nat(4)), { maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(placedRows, async (rows) => {
      rows.sort((a, b) => compare(a, b) || byBytes(a[0], b[0]) || byBytes(a[1], b[1]));
      const linesOf = (some) => tsv(some.map((row) => row.slice(0, 2)));
      const parts = [0, 1, 2, 3, 4].map((part) => linesOf(rows.filter((row) => row[2] === part)));
      const folder = outputFolder(manifestOf('name:text score:decimal', order), ...parts);
      expect(await printed(folder, 'tsv')).toBe(linesOf(rows));
    }),
    fuzzing(40),
  );
});

test('with no order, the rows of one key stay as their reducer wrote them', async () => {
  const folder = outputFolder(manifestOf('key:text value:text'), 'a\tz\na\tb\nc\t1\n', 'b\t9\nb\t10\n');
  expect(await printed(folder, 'tsv')).toBe('a\tz\na\tb\nb\t9\nb\t10\nc\t1\n');
});

test.each([
  ['no part', [], ''],
  ['empty parts', ['', ''], ''],
  ['one part with no final newline', ['a\nb'], 'a\nb\n'],
  ['several parts with no final newline', ['a\nc', 'b'], 'a\nb\nc\n'],
  ['empty lines', ['\na\n', '\n'], '\n\na\n'],
])('%s', async (_name, parts, expected) => {
  expect(await printed(outputFolder(manifestOf('word:text', 'word'), ...parts), 'tsv')).toBe(expected);
});

test('lines longer than every buffer, and characters cut across chunks, come through whole', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((letter) => letter + '€'.repeat(200_000));
  const expected = [a, b, c].map((word) => `{"word":"${word}"}\n`).join('');
  for (const parts of [[`${a}\n${c}\n`, `${b}\n`], [`${a}\n${b}\n${c}\n`]]) {
    expect((await printed(outputFolder(manifestOf('word:text', 'word'), ...parts), 'jsonl')) === expected).toBe(true);
  }
});

test('more parts than can be open at once are merged, and nothing stays open', async () => {
  const parts = Array.from({ length: 300 }, (_, part) => `${part}\n${part + 300}\n`);
  const folder = outputFolder(manifestOf('n:integer', 'n'), ...parts);
  const openBefore = readdirSync('/dev/fd').length;
  expect(await printed(folder, 'tsv')).toBe(Array.from({ length: 600 }, (_, n) => `${n}\n`).join(''));
  expect(readdirSync('/dev/fd').length).toBeLessThanOrEqual(openBefore + 1);
});
