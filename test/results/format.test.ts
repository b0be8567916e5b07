import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { fuzzing } from '../support/fuzz.ts';
import { manifestOf, outputFolder, printed } from './support.ts';

const print = (columns, part, format, limits?) => printed(outputFolder(manifestOf(columns), part), format, limits);

describe('csv', () => {
  test('formulas stay text, and negative numbers stay numbers', async () => {
    const part = '=1+1\t-5\n+x\t-0.5000\n-5\t\n@a\t=2\n =a\t1\n\\t=a\t1\na=b\t1\n';
    expect(await print('name:text n:decimal', part, 'csv')).toBe(
      `name,n\n'=1+1,-5\n'+x,-0.5000\n'-5,\n'@a,'=2\n' =a,1\n"'\t=a",1\na=b,1\n`,
    );
  });

  test('csv-parse reads any text back', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'",;\\\t\r\n a😀\u2028') }).map((rest) => rest && `x${rest}`);
    await fc.assert(
      fc.asyncProperty(fc.array(text), async (texts) => {
        const csv = await print('a:text', texts.map((each) => `${escapeText(each)}\n`).join(''), 'csv');
        expect(parse(csv, { skip_empty_lines: true }).flat()).toEqual(['a', ...texts]);
      }),
      fuzzing(30),
    );
  });
});

describe('json', () => {
  const columns = '__proto__:text n:integer x:decimal at:hour names:list shares:map';
  const part = 'a\\tb\\\\\t9007199254740993\t-1.5000\t2022-01-31 23\t["\\\\"q\\\\""]\t{"4":12.5000}\n\t\t\t\t\t\n';
  const objects = [
    '{"__proto__":"a\\tb\\\\","n":9007199254740993,"x":-1.5000,"at":"2022-01-31 23","names":["\\"q\\""],"shares":{"4":12.5000}}',
    '{"__proto__":null,"n":null,"x":null,"at":null,"names":null,"shares":null}',
  ];

  test('has real types and every digit', async () => {
    expect(await print(columns, part, 'json')).toBe(`[\n${objects.join(',\n')}\n]\n`);
    expect(await print(columns, part, 'jsonl')).toBe(`${objects.join('\n')}\n`);
  });

  test('is valid for no rows, and for many batches', async () => {
    expect(await print(columns, '', 'json')).toBe('[]\n');
    expect(JSON.parse(await print('n:integer', '1234567\n'.repeat(70_000), 'json'))).toHaveLength(70_000);
  });

  test.each([
    ['integer', '1.5'],
    ['decimal', 'NaN'],
    ['date', '2023-02-29'],
    ['month', '2023-13'],
    ['hour', '2023-01-01 24'],
    ['list', '[1,'],
    ['map', '[]'],
  ])('refuses the %s %s by row and column', async (type, field) => {
    await expect(print(`v:${type}`, `\n${field}\n`, 'json')).rejects.toThrow(
      /row 2 of .*, column v: .* is not of type/,
    );
  });

  test('refuses a row with too few fields', async () => {
    await expect(print('a:text b:text', 'x\ty\nz\n', 'json')).rejects.toThrow(/row 2 .* 1 fields.* 2 columns: "z"/);
  });
});

describe('table', () => {
  test('aligns numbers right, counts wide characters twice, and shows controls', async () => {
    expect(await print('name:text n:integer', '東京\t5\na\\tb\x1b[2J\t-120\ne\u0301\t\n', 'table')).toBe(
      ['name            n', '-----------  ----', '東京            5', 'a\\tb\\x1b[2J  -120', 'e\u0301', ''].join('\n'),
    );
  });

  test('cuts text to the width, and never a number', async () => {
    const part = `${'x'.repeat(50)}\t123456789012\n${'東'.repeat(50)}\t1\n`;
    expect((await print('name:text n:integer', part, 'table', { width: 24 })).split('\n').slice(2, 4)).toEqual([
      'xxxxxxxxx…  123456789012',
      '東東東東…              1',
    ]);
  });

  test('says when there are no rows, or more rows', async () => {
    expect(await print('n:integer', '', 'table')).toBe('n\n-\n(no rows)\n');
    expect(await print('n:integer', '7\n'.repeat(1200), 'table', { maxRows: 2 })).toBe(
      'n\n-\n7\n7\n(the first 2 of 1,200 rows; --format tsv prints them all)\n',
    );
    expect(await print('n:integer', '7\n7\n', 'table', { maxRows: 2 })).toBe('n\n-\n7\n7\n');
  });

  test('streams a long result under one header', async () => {
    const table = await print('word:text', `${'w'.repeat(40)}\n`.repeat(14_000), 'table');
    expect(table.split('\n')).toHaveLength(14_003);
  });
});
