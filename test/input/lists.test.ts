import fc from 'fast-check';
import { field } from '../../lib/input/dataset.ts';
import { EACH, formatPath, parsePath } from '../../lib/input/json/path.ts';
import { readFile } from '../../lib/input/read.ts';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { fuzzing } from '../support/fuzz.ts';
import { allOf, at, fileOf, layoutOf, read, readEveryWay } from './support.ts';

const { boolean, list, text, integer, number, date } = field;
const jsonLines = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** What one field reads in each row, with the reason for a reject in that row's place. */
async function valuesOf(content, value, overrides) {
  const selection = allOf({ id: integer(), value });
  const { rows, rejects, count } = await readEveryWay(content, { selection, overrides });
  return Array.from({ length: count }, (_, id) => {
    const row = rows.find((each) => each[0] === id);
    return row ? row[1] : `rejected: ${rejects.shift().reason}`;
  });
}
const inCells = (cells, ...rest) =>
  valuesOf(`id;value\n${cells.map((cell, id) => `${id};${cell}\n`).join('')}`, ...rest);
const inRecords = (values, ...rest) => valuesOf(jsonLines(...values.map((value, id) => ({ id, value }))), ...rest);

describe('a boolean', () => {
  test('is one of five pairs, in any case', async () => {
    expect(await inCells(['TRUE', 'Yes', 'y', 'T', ' 1 '], boolean())).toEqual(Array(5).fill(true));
    expect(await inCells(['False', 'NO', 'n', 'f', '0'], boolean())).toEqual(Array(5).fill(false));
    expect(await inCells(['2', 'on', ''], boolean())).toEqual([
      'rejected: not true or false',
      'rejected: not true or false',
      'rejected: empty',
    ]);
  });

  test('is null if it may be empty', async () => {
    expect(await inRecords([true, false, null, 'no', 1, 'NA', undefined], boolean({ allowEmpty: true }))).toEqual([
      true,
      false,
      null,
      false,
      true,
      null,
      null,
    ]);
  });

  test('tells a first row from a header', async () => {
    const selection = allOf({ name: text(), paid: boolean() });
    expect((await readEveryWay('ash,yes\nelm,no\n', { selection })).count).toBe(2);
    expect((await readEveryWay('name,paid\nelm,no\nname,paid\n', { selection })).count).toBe(1);
  });
});

describe('a list', () => {
  test('is a cell cut at its separator, or a JSON array', async () => {
    const cells = ['1| 2 |3', '', '\\N', '7', '[4, 5]', '1||2', '1|x'];
    expect(await inCells(cells, list(integer(), { separator: '|' }))).toEqual([
      [1, 2, 3],
      [],
      [],
      [7],
      [4, 5],
      'rejected: item 2 is empty',
      'rejected: item 2 is not a number',
    ]);
    expect(await inCells(['a  b', '[x] y'], list(text(), { separator: ' ' }))).toEqual([
      ['a', 'b'],
      ['[x]', 'y'],
    ]);
    expect(await inCells(['a|b'], list(text()))).toEqual([
      'rejected: not a JSON array, and its field has no separator',
    ]);
  });

  test('in JSON may hold nulls only if its item may be empty', async () => {
    expect(await inRecords([[1, null], null, [], undefined], list(number({ allowEmpty: true })))).toEqual([
      [1, NaN],
      [],
      [],
      [],
    ]);
    expect(await inRecords([[1, null], { a: 1 }, 'a|b'], list(text(), { separator: '|' }))).toEqual([
      'rejected: item 2 is empty',
      'rejected: not a list',
      ['a', 'b'],
    ]);
  });

  test('keeps the digits of its numbers, and gives a container as its JSON', async () => {
    const content = '{"id":0,"value":[9007199254740993, 1.50]}\n';
    expect(await valuesOf(content, list(text()))).toEqual([['9007199254740993', '1.50']]);
    expect(await inRecords([[{ a: [1] }, true]], list(text()))).toEqual([['{"a":[1]}', 'true']]);
    expect(await inRecords([[[1, 2], [], null]], list(list(integer())))).toEqual([[[1, 2], [], []]]);
  });

  test('has its items decide the date order and the decimal mark, which a bare number does not follow', async () => {
    expect(await inCells(['01/02/2024|13/02/2024'], list(date(), { separator: '|' }))).toEqual([
      [at('2024-02-01'), at('2024-02-13')],
    ]);
    expect(await inCells(['1,5|1.000', '[1.234]'], list(number(), { separator: '|' }))).toEqual([[1.5, 1000], [1.234]]);
    await expect(inCells(['01/02/2024'], list(date(), { separator: '|' }))).rejects.toThrow('--date-order');
  });

  test('does not have its separator taken for the delimiter', async () => {
    const selection = allOf({ id: integer(), sizes: list(integer(), { separator: '|' }) });
    expect((await readEveryWay('1,3|10|200\n2,4|5\n', { selection })).rows).toEqual([
      [1, [3, 10, 200]],
      [2, [4, 5]],
    ]);
    expect((await readEveryWay('1|"3|10"\n2|4\n', { selection })).rows).toEqual([
      [1, [3, 10]],
      [2, [4]],
    ]);
  });

  test("is each row's own", async () => {
    const selection = allOf({ tags: list(text(), { separator: '|' }), set: list(list(integer())) });
    const tally = { lines: 0, rows: 0, filtered: 0 };
    const seen = [];
    for await (const batch of readFile(fileOf('tags\na|b\na|b\n'), {
      selection,
      period: ALL_TIME,
      overrides: { set: { set: '[[1]]' } },
      tally,
    })) {
      batch.forEach(({ tags, set }) => seen.push([tags.pop(), set[0].pop()]));
    }
    expect(seen).toEqual([
      ['b', 1],
      ['b', 1],
    ]);
  });
});

describe('a path', () => {
  test('with [*] takes from each item, and several flatten', async () => {
    const values = [[{ b: [1, 2] }, { b: [] }, {}, { b: [3] }], null, [{ b: 5 }], { b: [1] }];
    expect(await inRecords(values, list(integer(), { path: 'value[*].b[*]' }))).toEqual([
      [1, 2, 3],
      [],
      'rejected: not a list',
      'rejected: not a list',
    ]);
    expect(await inRecords([[{ b: 1 }, {}]], list(integer(), { path: 'value[*].b' }))).toEqual([
      'rejected: item 2 is empty',
    ]);
  });

  test('does not give way to its list while that is empty', async () => {
    const values = [...Array(150).fill([]), [{ b: 'x' }]];
    expect((await inRecords(values, list(text(), { path: 'value[*].b' }))).at(-1)).toEqual(['x']);
    const selection = allOf({ value: list(text({ allowEmpty: true }), { path: 'value[*].c' }) });
    expect(await read(jsonLines({ value: [{ b: 1 }] }), { selection })).toMatchObject({
      rows: [[['']]],
      warnings: [expect.stringContaining('value[*].c')],
    });
  });

  test('gives way to a plain key of the same name, but not to the container that it leads into', async () => {
    const value = text({ path: 'value.name', allowEmpty: true });
    expect(await inRecords(['ash'], value)).toEqual(['ash']);
    await expect(inRecords([{ nmae: 'ash' }], text({ path: 'value.name' }))).rejects.toThrow(
      'Did you mean value.nmae?',
    );
  });

  test('quotes a key that has a dot', async () => {
    const selection = allOf({
      key: integer({ path: '["a.b"]' }),
      inner: integer({ path: 'a.b' }),
      deep: integer({ path: 'a["x[*]"]' }),
    });
    expect((await readEveryWay(jsonLines({ 'a.b': 1, a: { b: 2, 'x[*]': 3 } }), { selection })).rows).toEqual([
      [1, 2, 3],
    ]);
    const changes = allOf({
      a: integer({ path: 'Change %' }),
      b: integer({ path: 'Change' }),
      c: integer({ path: '["Change[*]"]' }),
    });
    expect((await readEveryWay('Change,Change %,Change[*]\n1,2,3\n', { selection: changes })).rows).toEqual([
      [2, 1, 3],
    ]);
  });

  test('with [*] in --column is for a list alone', async () => {
    const overrides = { column: { value: 'a[*].b' } };
    const content = jsonLines({ id: 0, a: [{ b: 1 }] });
    expect(await valuesOf(content, list(integer()), overrides)).toEqual([[1]]);
    await expect(layoutOf(content, { selection: allOf({ value: integer() }), overrides })).rejects.toThrow(
      'is no field.list()',
    );
  });

  test('is parsed as it was written', () => {
    const key = fc.string({ unit: fc.constantFrom(...'a.[]*"\\$0 \n') });
    const paths = fc.array(fc.oneof(key, fc.constantFrom(0, 12, EACH)), { minLength: 1 });
    fc.assert(
      fc.property(paths, (path) => void expect(parsePath(formatPath(path))).toEqual(path)),
      fuzzing(500),
    );
  });
});

test('the fast path reads lists just as the slow path does', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, -2.5, true, '', 'x|y', '[1]', 'a"]}'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value')),
    ),
  }));
  const path = fc
    .array(fc.constantFrom('a', 'b', 0, EACH, EACH), { maxLength: 3 })
    .map((steps) => formatPath(['a', ...steps]));
  await fc.assert(
    fc.asyncProperty(
      fc.array(value, { minLength: 1 }),
      path,
      path,
      fc.constantFrom(undefined, '|'),
      async (values, first, second, separator) => {
        const item = text({ allowEmpty: true });
        const selection = allOf({
          one: list(item, { path: first, separator }),
          two: second.includes('*') ? list(item, { path: second }) : text({ path: second, allowEmpty: true }),
        });
        // The kernel leaves a line that starts with a space to the slow path.
        const [fast, slow] = ['', ' '].map(
          (start) => values.map((a) => `${start}${JSON.stringify({ a, z: [{}] })}\n`).join('') + '{}\n',
        );
        const outcome = async (content) => {
          const { rows, rejects, warnings } = await read(content, { selection });
          return { rows, warnings, rejects: rejects.map(({ line, reason }) => [line, reason]) };
        };
        expect(await outcome(fast)).toEqual(await outcome(slow));
      },
    ),
    fuzzing(150),
  );
});
