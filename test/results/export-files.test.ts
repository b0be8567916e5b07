import { parquetReadObjects, parquetMetadata } from 'hyparquet';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, mrpipe, shell } from '../support/run.ts';

const env = { XDG_CACHE_HOME: folderWith() };

function resultOf(columns, lines, more = {}) {
  const manifest = {
    ...{
      formatVersion: 1,
      job: 'mine',
      summary: '',
      options: {},
      inputs: [],
      columns,
      order: [],
      key: [],
      rejects: [],
    },
    counters: { rows: {}, job: {} },
    ...more,
  };
  return folderWith({
    'in/_SUCCESS': '',
    'in/_manifest.json': JSON.stringify(manifest),
    'in/part-00000': lines.map((line) => `${line}\n`).join(''),
  });
}
const exportIn = (cwd, ...flags) => mrpipe(['export', 'in', ...flags], { cwd, env });
const bytesOf = (path) => new Uint8Array(readFileSync(path)).buffer;
const TWO = [
  { name: 'key', type: 'text' },
  { name: 'n', type: 'integer' },
];

test('Parquet has a type for each column, and every value', async () => {
  const columns = [
    ...['text', 'integer', 'decimal', 'date', 'month', 'hour', 'boolean', 'list'].map((type) => ({ name: type, type })),
    { name: 'money', type: 'decimal', decimals: 2 },
    { name: 'huge', type: 'integer' },
    { name: 'map', type: 'map', decimals: 1 },
    { name: 'mixed', type: 'list' },
  ];
  const row = [
    'a\\tb',
    '9007199254740993',
    '0.1',
    '2024-02-29',
    '2024-02',
    '2024-02-29 23',
    'true',
    '["x"]',
    '-12.50',
    '1'.padEnd(21, '0'),
    '{"k":1.5}',
    '[1,"x"]',
  ];
  const cwd = resultOf(columns, [row.join('\t'), '\t'.repeat(11)]);
  expect(exportIn(cwd, '--format', 'parquet', '--output', 'out.parquet').status).toBe(0);
  const file = bytesOf(join(cwd, 'out.parquet'));
  expect(await parquetReadObjects({ file })).toEqual([
    {
      ...{
        text: 'a\tb',
        integer: 9007199254740993n,
        decimal: 0.1,
        boolean: true,
        list: ['x'],
        money: -12.5,
        huge: 1e20,
      },
      ...{
        date: new Date('2024-02-29'),
        month: new Date('2024-02-01'),
        hour: new Date('2024-02-29T23:00Z'),
        map: { k: 1.5 },
        mixed: '[1,"x"]',
      },
    },
    { ...Object.fromEntries(columns.map(({ name }) => [name, null])) },
  ]);
  expect(parquetMetadata(file).schema.find(({ name }) => name === 'money')).toMatchObject({
    converted_type: 'DECIMAL',
    scale: 2,
  });
});

test('a Parquet file of many row groups holds every row, in order', async () => {
  const cwd = resultOf(
    TWO,
    Array.from({ length: 130_000 }, (_, n) => `k\t${n}`),
  );
  exportIn(cwd, '--format', 'parquet', '--output', 'out.parquet');
  const file = bytesOf(join(cwd, 'out.parquet'));
  expect(parquetMetadata(file).row_groups.length).toBe(2);
  expect((await parquetReadObjects({ file })).filter(({ n }, index) => n === BigInt(index)).length).toBe(130_000);
});

test('any text is one folder below the output', () => {
  const cwd = resultOf(TWO, [
    '\t1',
    '../x\t2',
    '..\t3',
    'a=b%\\n\t4',
    '__HIVE_DEFAULT_PARTITION__\t5',
    'NULL\t6',
    'é é\t7',
    '..\t8',
  ]);
  expect(exportIn(cwd, '--partition-by', 'key', '--output', 'out').status).toBe(0);
  const files = readdirSync(join(cwd, 'out'), { recursive: true }).filter((name) => name.includes('/'));
  expect(Object.fromEntries(files.map((name) => [name, readFileSync(join(cwd, 'out', name), 'utf8')]))).toEqual({
    'key=__HIVE_DEFAULT_PARTITION__/part-00000.csv': 'n\n1\n',
    'key=..%2Fx/part-00000.csv': 'n\n2\n',
    'key=../part-00000.csv': 'n\n3\n8\n',
    'key=a%3Db%25%0A/part-00000.csv': 'n\n4\n',
    'key=%5F_HIVE_DEFAULT_PARTITION__/part-00000.csv': 'n\n5\n',
    'key=%4EULL/part-00000.csv': 'n\n6\n',
    'key=é é/part-00000.csv': 'n\n7\n',
  });
});

test('partitions that fail leave no folder', () => {
  const cwd = resultOf(TWO, ['a\t1', `${'x'.repeat(300)}\t2`]);
  expect(exportIn(cwd, '--partition-by', 'key', '--output', 'out')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('too long'),
  });
  expect(readdirSync(cwd)).toEqual(['in']);
});

test.each([
  ['export', ['export', 'in']],
  ['generate', ['generate', 'zones']],
])('%s replaces a file only while it is as mrpipe wrote it', (_, command) => {
  const cwd = resultOf(TWO, ['a\t1']);
  const write = () => mrpipe([...command, '--output', 'out.csv'], { cwd, env }).status;
  expect([write(), write()]).toEqual([0, 0]);
  appendFileSync(join(cwd, 'out.csv'), 'a row of my own\n');
  expect(write()).toBe(1);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toContain('a row of my own');
});

test.each([
  ['a missing part', (part) => rmSync(part), '0 bytes'],
  ['a cut part', (part) => writeFileSync(part, 'a\t1\n'), '4 bytes'],
  ['a stray part', (part) => writeFileSync(`${part}-copy`, 'c\t3\n'), '12 bytes'],
  ['lines that were joined', (part) => writeFileSync(part, 'a\t1 b 2\n'), '1 row'],
])('a result with %s is refused', (_, damage, found) => {
  const cwd = resultOf(TWO, ['a\t1', 'b\t2'], { size: { rows: 2, bytes: 8 } });
  expect(exportIn(cwd, '--format', 'tsv').stdout).toBe('a\t1\nb\t2\n');
  damage(join(cwd, 'in/part-00000'));
  expect(exportIn(cwd, '--format', 'tsv', '--output', 'out')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`hold ${found},`),
  });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test('a write to stdout that is cut short fails', () => {
  const cwd = resultOf(TWO, [`${'x'.repeat(3000)}\t1`]);
  const { status, stderr } = shell(
    `trap '' XFSZ; ulimit -f 1; "${process.execPath}" "${cli}" export in --format tsv > cut`,
    { cwd },
  );
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('cannot write to stdout') });
});

test("a message shows a terminal's escapes harmlessly", () => {
  expect(mrpipe(['export', 'a\x1b[2J\x9b']).stderr).toContain('a\\x1b[2J\\x9b');
});
