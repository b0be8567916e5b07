import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import stringWidth from 'string-width';
import { pageOf } from '../../lib/inspect/print/page.ts';
import { env } from '../launch/user-jobs/support.ts';
import { cli, execute, folderWith, mrpipe, root, shell } from '../support/run.ts';
import { look } from './support.ts';

test.each([30, 50, 80])('the tables fit a terminal of %i, with wide characters and 300 columns', async (width) => {
  const line = (cell) => `${Array.from({ length: 300 }, (_, at) => cell(at)).join()}\n`;
  const found = await look(line((at) => `商品の名前と値段${at}`) + line((at) => (at % 2 ? at : '東京都🙂'.repeat(9))));
  const tables = (await pageOf(found, width)).split('\n\n').slice(1, 3).join('\n');
  expect(Math.max(...tables.split('\n').map((text) => stringWidth(text)))).toBeLessThanOrEqual(width);
  expect(tables.match(/ integer /g)).toHaveLength(150);
  expect(tables).toMatch(/\(\d of 300 columns\)$/);
});

test("no output lets a file's text drive the terminal", () => {
  const cwd = folderWith({ 'a.csv': 'n,\x1b[2J\x9b\\x\n1,\x1b[31m\u202e\n2,3,\x07\n3,x\n' });
  const [page, code, json] = ['table', 'ts', 'json'].map(
    (format) => mrpipe(['inspect', 'a.csv', '--format', format], { cwd }).stdout,
  );
  expect((page + code + json).replaceAll('\n', '')).toMatch(/^[ -~…]+$/);
  expect(JSON.parse(json)).toMatchObject({
    format: 'text',
    rows: 2,
    complete: true,
    columns: [{}, { name: '\x1b[2J\x9b\\x', empty: 0 }],
  });
});

test('it reads only the head of a pipe that never ends, whatever is in doubt', () => {
  const { stdout } = shell(
    `yes '01/02/2024\tsome words\tmore' | '${process.execPath}' '${cli}' inspect - --format json`,
  );
  expect(JSON.parse(stdout)).toMatchObject({ rows: 20_000, complete: false, columns: [{ type: 'text' }, {}, {}] });
});

test('neither a run nor a script holds its code', () => {
  const holds = (file) => readFileSync(join(root, 'dist', file), 'utf8').includes('A run needs these flags');
  const files = ['dispatch.cjs', 'dispatch-run.cjs', 'script-library.cjs', 'api/index.cjs'];
  expect(files.filter(holds)).toEqual(['dispatch.cjs']);
});

describe('new --from', () => {
  const start = (name, content, ...flags) => {
    const cwd = folderWith({ [name]: content });
    const made = mrpipe(['new', 'job', '--from', name, ...flags], { cwd, env });
    return { ...made, cwd, file: (path) => readFileSync(join(cwd, 'job', path), 'utf8') };
  };

  test('makes a case with the flags, and with what only later rows settle', () => {
    const rows = `a::01/02/2024::1\nshort\n${'b::01/02/2024::2\n'.repeat(30)}a::13/02/2024::4\n`;
    const { cwd, stdout, file } = start('visits.dat', `shop::day::units\n${rows}`, '--delimiter', '::');
    expect(stdout).toContain('mrpipe run ./job visits.dat --delimiter :: --max-rejects 1\n');
    expect(file('golden/sample/cmd')).toMatch(/^run \.\.\/\.\. sample\.dat --delimiter :: --date-order day-first$/m);
    expect(file('golden/sample/expected.tsv')).toBe('a\t1\t1\nb\t19\t2\n');
    expect(mrpipe(['check', 'job'], { cwd, env }).stdout).toMatch(/1 passed, 0 failed/);
    expect(execute(process.execPath, ['job.test.js'], { cwd: join(cwd, 'job'), env })).toMatchObject({ status: 0 });
  });

  test('keeps a document a document', () => {
    const { file } = start('a.json', '{"a":{"b":[{"ok":true,"n":1.5},{"ok":true,"n":2}]}}', '--records', 'a.b');
    expect(JSON.parse(file('sample.json')).a.b).toHaveLength(2);
    expect(file('golden/sample/expected.tsv')).toBe('true\t2\t1.75\n');
  });

  test("writes Parquet's sample as JSON Lines", () => {
    const columnData = [
      { name: 'Zip Code', data: ['007'], type: 'STRING' },
      { name: 'n', data: [3], type: 'INT32' },
    ];
    const { file } = start('a.parquet', Buffer.from(parquetWriteBuffer({ columnData })));
    expect(file('sample.jsonl')).toBe('{"Zip Code": "007", "n": 3}\n');
    expect(file('golden/sample/expected.tsv')).toBe('007\t1\t3\n');
  });

  test('leaves nothing if the file has no row', () => {
    const { cwd, status, stderr } = start('a.csv', 'a,b\n');
    expect([status, stderr, existsSync(join(cwd, 'job'))]).toEqual([1, expect.stringContaining('no row'), false]);
  });
});
