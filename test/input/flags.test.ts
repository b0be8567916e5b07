import fc from 'fast-check';
import { withoutComments } from '../../lib/input/bytes/comments.ts';
import { field, LINES } from '../../lib/input/dataset.ts';
import { listAt } from '../../lib/input/json/lists.ts';
import { INPUT_OPTIONS } from '../../lib/script/input-options.ts';
import { fuzzing } from '../support/fuzz.ts';
import { allOf, chunked, layoutOf, read, readEveryWay, readPiped } from './support.ts';

const selection = allOf({ name: field.text(), n: field.integer() });
const joined = async (chunks) => {
  const all = [];
  for await (const chunk of chunks) all.push(Buffer.from(chunk));
  return Buffer.concat(all).toString();
};
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

test('a delimiter may be several characters, but no misspelt name', () => {
  const { parse } = INPUT_OPTIONS.delimiter;
  expect(['::', '\\t|\\t', ', ', 'x', 'tab', 'commma', '","', ''].map(parse)).toEqual([
    '::',
    '\t|\t',
    ', ',
    'x',
    'tab',
    undefined,
    undefined,
    undefined,
  ]);
});

test('rows among comments are read alike under any delimiter, in any way', async () => {
  const made = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
  const comments = fc.array(made('"', ',', '::', 'name', '1', ' ', 'é', '\\', "'"), { maxLength: 2 });
  const rows = fc.array(fc.tuple(made('a', '#', ':', '::', ',', '"', '\n#', '§', '//'), comments), {
    minLength: 1,
    maxLength: 12,
  });
  const forms = fc.record({
    delimiter: fc.constantFrom('comma', '::', '|~|', '§§'),
    comment: fc.constantFrom('#', '//', '§'),
    end: fc.constantFrom('\n', '\r\n'),
    start: fc.constantFrom('', '\ufeff'),
  });
  await fc.assert(
    fc.asyncProperty(comments, rows, forms, async (top, body, { delimiter, comment, end, start }) => {
      const mark = delimiter === 'comma' ? ',' : delimiter;
      const remarks = (texts) => texts.map((text) => comment + text);
      const line = (name, n) => `${/^[a#]*$/.test(name) ? `x${name}` : quoted(`${name}x`)}${mark}${n}`;
      const lines = [
        ...remarks(top),
        `name${mark}n`,
        ...body.flatMap(([name, after], n) => [line(name, n), ...remarks(after)]),
      ];
      const overrides = { delimiter, comment, quoting: 'double' };
      expect(await readEveryWay(start + lines.join(end), { selection, overrides })).toMatchObject({
        rows: body.map(([name], n) => [/^[a#]*$/.test(name) ? `x${name}` : `${name}x`.trim(), n]),
        rejects: [],
      });
    }),
    fuzzing(30),
  );
});

test('comments say nothing of the layout, however many there are, and keep their line numbers', async () => {
  const content = `${'# a,b,"c\n'.repeat(9000)}name\tn\n5" disk\t1\n#x\t2\nbad\tx\n`;
  expect(await readEveryWay(content, { selection, overrides: { comment: '#' } })).toMatchObject({
    rows: [['5" disk', 1]],
    rejects: [{ line: 9004 }],
  });
});

test.each([
  ['JSON Lines', '# {"name":"x","n":0}\n{"name":"#a","n":1}\n# "\n'],
  ['a JSON array', '# a ["list\n[\n# {\n{"name":"#a",\n# }\n"n":1}]\n#'],
  ['UTF-16', Buffer.from('\ufeff#x,0\r\n"#a",1\r\n', 'utf16le')],
])('%s may have comments', async (_, content) => {
  expect(await readEveryWay(content, { selection, overrides: { comment: '#' } })).toMatchObject({
    rows: [['#a', 1]],
    count: 1,
  });
});

test('plain lines may have comments', async () => {
  expect(await readEveryWay('#a\nb\n #\n', { selection: LINES, overrides: { comment: '#' } })).toMatchObject({
    count: 2,
    lines: 3,
  });
});

test('comments are found wherever the chunks end', async () => {
  const text = fc.string({
    unit: fc.constantFrom('#', '/', 'é', 'a', '\n', '\r', 'a long stretch'),
    maxLength: 25,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(
      text,
      fc.constantFrom('#', '//', 'é'),
      fc.integer({ min: 1, max: 9 }),
      async (content, mark, size) => {
        const expected = content.replace(/[^\r\n]+/g, (line) => (line.startsWith(mark) ? '' : line));
        expect(await joined(withoutComments(chunked(Buffer.from(content), size), mark, 'utf-8'))).toBe(expected);
      },
    ),
    fuzzing(300),
  );
});

describe('--records', () => {
  const records = [
    { name: 'a]}"', n: 1 },
    { name: 'b', n: 2 },
  ];
  const page = {
    links: [{ url: 'a long address, which makes this list the longest of all' }],
    data: { 'a.b': records },
  };
  const rows = records.map(Object.values);
  const overrides = { records: 'data["a.b"]' };

  test.each([
    ['on one line', JSON.stringify(page)],
    ['on many', JSON.stringify(page, null, 2)],
    [
      'with a record a line',
      `{\n"data": {"a.b": [\n${records.map((record) => JSON.stringify(record)).join(',\n')}\n]}\n}\n`,
    ],
    ['in UTF-16', Buffer.from(`\ufeff${JSON.stringify(page)}`, 'utf16le')],
  ])('reads a document %s, whose refusal names the list', async (_, content) => {
    expect(await readEveryWay(content, { selection, overrides })).toMatchObject({ rows, rejects: [] });
    await expect(layoutOf(content, { selection })).rejects.toThrow(`pass --records 'data["a.b"]'`);
  });

  test('reads pages that follow one another, if each has the list', async () => {
    const line = `${JSON.stringify(page)}\n`;
    expect(await read(line + line, { selection, overrides })).toMatchObject({ count: 4 });
    await expect(read(`${line}{"error":1}`, { selection, overrides })).rejects.toThrow(
      'document 2 of data.csv has no list',
    );
  });

  test.each([
    [
      'quakes',
      JSON.stringify(page),
      'has no list at quakes, which --records gives. It has a list at links, and at data["a.b"].',
    ],
    ['data', JSON.stringify(page), 'has no list at data'],
    ['links', '{"links":null}', 'has no list at links'],
    ['links', JSON.stringify(records), 'has no list at links'],
    [overrides.records, JSON.stringify(page).slice(0, -1), 'cut short'],
  ])('%s of %s is refused', (path, content, message) =>
    expect(read(content, { selection, overrides: { records: path } })).rejects.toThrow(message),
  );

  test('streams a document that is too long for a record, and is named in its refusal', async () => {
    const content = `{"rows":[${Array(300).fill(JSON.stringify({ n: 1, name: 'a', pad: 'x'.repeat(2 ** 16) }))}]}`;
    expect(await readPiped(content, 2 ** 16, { selection, overrides: { records: 'rows' } })).toMatchObject({
      count: 300,
    });
    await expect(layoutOf(content, { selection })).rejects.toThrow(/pass --records rows$/);
  });

  test('is warned of where the input is no JSON', async () => {
    expect((await read('name,n\na,1\n', { selection, overrides })).warnings).toEqual([
      expect.stringContaining('--records'),
    ]);
  });

  test('is named even if every field may be empty', async () => {
    const optional = allOf({ n: field.integer({ allowEmpty: true }) });
    await expect(layoutOf(JSON.stringify({ rows: records }), { selection: optional })).rejects.toThrow(
      /--records rows$/,
    );
  });

  test('finds what JSON.parse would, wherever the chunks end', async () => {
    const key = fc.constantFrom('a', 'b', 'é', '"', '\\', '');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, 1, 'a', '"a":[', ']}\\', ','),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(key, tie('value')),
      ),
    }));
    const placed = fc
      .tuple(fc.array(fc.oneof(key, fc.nat(1)), { maxLength: 3 }), value, value)
      .map(([path, target, other]) => {
        const wrap = (inner, step) =>
          typeof step === 'number' ? [other, other].with(step, inner) : { a: other, b: other, [step]: inner, z: other };
        return { path, target, document: path.reduceRight(wrap, target) };
      });
    await fc.assert(
      fc.asyncProperty(
        placed,
        fc.constantFrom(0, 1),
        fc.integer({ min: 1, max: 20 }),
        async ({ path, target, document }, indent, size) => {
          const found = joined(
            listAt(chunked(Buffer.from(JSON.stringify(document, null, indent)), size), path, 'data', 'utf-8'),
          );
          if (Array.isArray(target)) expect(JSON.parse(await found)).toEqual(target);
          else await expect(found).rejects.toThrow('has no list');
        },
      ),
      fuzzing(300),
    );
  });
});

test.each([
  ['ash 1\nelm 2\n', '--delimiter space'],
  ['ash::1\nelm: a tree::2\n', '--delimiter ::'],
  ['# Trees\n# Kind\tCount\nash\t1\nelm\t2\n', "--comment '#'"],
  ['% trees, counted\nash 1\nelm 2\n', '--delimiter space --comment %'],
])('the refusal of %j ends with %s', async (content, flags) => {
  const { message } = await layoutOf(content, { selection }).catch((error) => error);
  expect(message.slice(-flags.length)).toBe(flags);
});

test('a refusal offers no comment that would hide a header with the columns in another order', async () => {
  const pairs = allOf({ low: field.integer(), high: field.integer() });
  await expect(layoutOf('#high,floor\n9,1\n', { selection: pairs })).rejects.toThrow(/^(?!.*--comment).*lacks/);
});

test('a refusal offers no delimiter under which the cells would not suit', async () => {
  await expect(layoutOf('red ash\nold elm\n', { selection })).rejects.toThrow(
    /^(?!.*pass --delimiter).*as --delimiter space does.*mrpipe inspect/,
  );
});
