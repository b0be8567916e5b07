import { zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { look } from './support.ts';

test.each([
  [
    'title rows',
    'Sales,,\nMade today,,\n\nshop,units,day\nOslo,1,2024-01-31\nLima,2,2024-02-01\n',
    'shop units day',
    2,
  ],
  ["Excel's sep= line", 'sep=;\nshop;price\nOslo;1,5\n', 'shop price', 1],
  ['years along the top', 'country,2020,2021\nPeru,1.5,2\nChad,3,4\n', 'country _2020 _2021', 2],
  ['dates along the top', 'country,1/22/20,1/23/20\nPeru,1,2\nChad,3,4\n', 'country _12220 _12320', 2],
  ['numbered columns', ',0,1\n0,5,6\n1,7,8\n', 'column1 _0 _1', 2],
  ['a quoted bar in each row', 'a|b\n"x|y"|1\n"x|z"|2\n"y|z"|3\n', 'a b', 3],
  ['nothing but text', 'name,city\nAnna,Oslo\nBo,Lima\n', 'name city', 2],
  ['text and no header', 'north,red\nsouth,red\nnorth,blue\n', 'column1 column2', 3],
  ['repeated and empty names', ',a,a,A\n1,2,3,4\n', 'column1 a a2 A', 1],
  ['a spare separator', '1|x|\n2|y|\n', 'column1 column2', 2],
  ['a header that recurs', 'a,b\n1,2\na,b\n3,4\n', 'a b', 2],
  ['no rows', 'a,b\n', 'a b', 0],
  ['one column', 'price\n1\n2\n', 'price', 2],
  ['a last cell that is often left off', 'a,b,note\n1,2\n3,4\n5,6\n7,8,late\n', 'a b note', 4],
  ['the same with no header', '1,2\n3,4\n5,6\n5,6\n7,8,late\n7,8,late\n7,8,late\n', 'column1 column2 column3', 7],
  ['two levels', 'Price,Close,Close\nTicker,AA,BB\nDate,,\n2024-01-30,1,2\n2024-01-31,3,4\n', 'Date Close Ticker', 4],
])('a run finds the same layout, with no flag, in a file with %s', async (_, text, names, rows) => {
  const found = await look(text);
  expect([Object.keys(found.fields).join(' '), found.rows, found.overrides]).toEqual([names, rows, {}]);
  expect(await found.readBack()).toMatchObject({ count: rows, rejects: [] });
});

test('a flag is listed where a run would see another layout', async () => {
  const found = await look('ash,NA\nash,1\nelm,2\n');
  expect(found.code).toContain('// A run needs these flags: --header absent\n');
  expect((await found.readBack()).rows).toEqual([
    ['ash', NaN],
    ['ash', 1],
    ['elm', 2],
  ]);
});

test('a row of the wrong width is reported and spoils no type, even if the last column is text', async () => {
  const found = await look('town,visits,note\nAsh,1,x\n2,y\nElm,3,z\nOak, Upper,4,w\nFir,5,v\n');
  expect(found.fields).toEqual({ town: 'text()', visits: 'integer()', note: 'text()' });
  expect([found.rows, found.faults.map(({ line }) => line)]).toEqual([3, [3, 5]]);
  expect((await found.readBack()).rejects.map(({ line }) => line)).toEqual([3, 5]);
});

test.each([
  ['1 2\n3 4\n', '--delimiter space'],
  ['1::Up (2009)::A|B\n2::It::C\n3::Us::D\n', '--delimiter ::'],
  ['# Nodes: 3\n1\t2\n3\t4\n5\t6\n', "--comment '#'"],
  ['{"page":1,"items":[{"a":1},{"a":2}]}', '--records items'],
  ['["a",1]\n["b",2]\n', 'jq'],
])('%j gets the hint %s', async (text, hint) => {
  expect((await look(text)).notes.join()).toContain(hint);
});

test.each([
  ['{"type":"FeatureCollection","features":[{"id":1}]}', /pass --records features$/],
  ['', /no header and no rows/],
  [{ 'a.csv': 'a,b\n1,2\n', 'b.csv': 'c,d\n1,2\n' }, /no column in common/],
])('%j is refused', (content, message) => expect(look(content)).rejects.toThrow(message));

test('several files give one declaration, of the columns that all have', async () => {
  const found = await look({
    'a.csv': 'Shop Name,units,extra\nOslo,1,x\n',
    'b.csv': 'units;shop_name\n2,5;Lima\n',
    'c.jsonl': '{"units":3}\n',
    'empty.csv': '',
  });
  expect(found.fields).toEqual({ shopName: 'text({ allowEmpty: true })', units: 'number()' });
  expect(found.notes).toEqual(['Left out, as not every file has them: extra.']);
  expect((await found.readBack()).rows).toEqual([
    ['Oslo', 1],
    ['Lima', 2.5],
    ['', 3],
  ]);
});

test("later parts go under the first's header, and folders give columns", async () => {
  const found = await look({
    'year=2024/part-00000': 'name,city\nAnna,Oslo\n',
    'year=2024/part-00001': 'Bo,Lima\nCy,Pune\n',
  });
  expect(found.fields).toEqual({ name: 'text()', city: 'text()', year: 'integer()' });
  expect((await found.readBack()).rows.at(1)).toEqual(['Bo', 'Lima', 2024]);
});

test('--column and --set name their fields', async () => {
  const found = await look('a,b\n1,2\n', { column: { units: 'b' }, set: { shop: '{file}' } });
  expect(Object.keys(found.fields)).toEqual(['a', 'units', 'shop']);
  expect((await found.readBack()).rows).toEqual([[1, 2, 'file']]);
});

test('Parquet keeps its strings of digits as text, in a zip too', async () => {
  const columnData = [
    { name: 'zip', data: ['12345', '54321'], type: 'STRING' },
    { name: 'id', data: [2n ** 60n, null], type: 'INT64' },
    { name: 'size', data: [1e21, 0.5], type: 'DOUBLE' },
  ];
  const file = new Uint8Array(parquetWriteBuffer({ columnData }));
  for (const content of [file, zipSync({ 'a.parquet': file, 'README.md': Buffer.from('Hello') })]) {
    const found = await look(content);
    expect(found.fields).toEqual({ zip: 'text()', id: 'bigint({ allowEmpty: true })', size: 'number()' });
    expect((await found.readBack()).rows[0]).toEqual(['12345', 2n ** 60n, 1e21]);
  }
});

test('a row that lacks only a last cell of text, which may be empty, is read as a run reads it and named', async () => {
  const found = await look('town,visits,note\nAsh,1,\nElm,2\n3,x\nFir,5,v\nOak,6,w\n');
  expect([found.rows, found.faults.map(({ line }) => line)]).toEqual([4, [4]]);
  expect(found.notes).toEqual([expect.stringMatching(/1 row with too few cells, such as line 3 /)]);
});

test('a file with no header goes under that of a later one', async () => {
  const found = await look({ 'a.csv': 'Oslo,1\n', 'b.csv': 'shop,units\nLima,2\n' });
  expect((await found.readBack()).rows.flat()).toEqual(['Oslo', 1, 'Lima', 2]);
  expect(found.fields).toEqual({ shop: 'text()', units: 'integer()' });
});
