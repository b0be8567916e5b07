import fc from 'fast-check';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { growingRows, pricesOf } from '../support/prices.ts';
import { built, execute, shell } from '../support/run.ts';
import { countingMapper, countingReducer, scriptFrom } from '../support/scripts.ts';

const lineMapper = countingMapper();
const priceMapper = built('mappers/stocks/ticker-summary');
const run = (script, input, args = [], env = {}) => execute('node', [script, ...args], { input, env });

test.each([
  ['LF, CRLF and CR', 'a\nb\r\nc\rd\n', 'a\t1\nb\t1\nc\t1\nd\t1\n'],
  ['empty input', '', ''],
  ['no final newline', 'a\nb', 'a\t1\nb\t1\n'],
  ['an empty line', '\na\n', '\t1\na\t1\n'],
  ['a BOM, only at the start', '\uFEFFa\n\uFEFFb\n', 'a\t1\n\uFEFFb\t1\n'],
  ['U+2028', 'a\u2028b\n', 'a\u2028b\t1\n'],
])('frames plain lines as Hadoop does: %s', (_name, input, output) => {
  expect(run(lineMapper, input)).toMatchObject({ status: 0, stdout: output });
});

test('a character and a CRLF cut across chunks stay whole', () => {
  const feed = `{ printf 'a\\n\\303'; sleep 0.5; printf '\\251\\r'; sleep 0.2; printf '\\nb\\n'; }`;
  expect(shell(`${feed} | node ${lineMapper}`).stdout).toBe('a\t1\né\t1\nb\t1\n');
});

test('any text survives the shuffle, and comes out in byte order', () => {
  const unit = fc.constantFrom('\0', '\x01', '\t', '\n', '\r', '\x0e', ' ', '!', '@', '\\', 't', 'é', '～', '😀');
  const texts = [...new Set(['\x01\\!', ...fc.sample(fc.string({ unit, maxLength: 5 }), { seed: 3, numRuns: 2000 })])];
  const parsing = scriptFrom(
    `mapper({ job, reads: 'text', writes: 'text, 1', map: (line, { emit }) => emit(JSON.parse(line), 1) });`,
  );
  const input = texts.map((text) => JSON.stringify(text)).join('\n');
  const { stdout } = shell(`node ${parsing} | sort | node ${countingReducer()}`, { input, env: { LC_ALL: 'C' } });
  const sorted = texts.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  expect(stdout).toBe(sorted.map((text) => `${escapeText(text)}\t1\n`).join(''));
});

test('the table of summaries flushes when it is full, and at the end', () => {
  const combining =
    scriptFrom(`mapper({ job, reads: 'text', writes: 'line, sum', summary: () => new Sum(), tableSize: 2,
    map: (line, { summaryOf }) => summaryOf(line).add(1) });`);
  const { stdout } = run(combining, '__proto__\n__proto__\nconstructor\n__proto__\n');
  expect(stdout).toBe('__proto__\t[2]\nconstructor\t[1]\n__proto__\t[1]\n');
});

describe('a row that cannot be read', () => {
  const prices = pricesOf([...growingRows(1), ['BAD', 'oops', '2016-01-04'], ...growingRows(60)]);

  test('is reported with its line, and counted', () => {
    const { status, stderr } = run(priceMapper, prices);
    expect(status).toBe(0);
    expect(stderr).toMatch(/rejected stdin, line 4, column close: .*BAD,1,oops/);
    expect(stderr).toContain('prices: 123 rows read, 0 filtered, 1 rejected');
  });

  test.each([[['--max-rejects', '0']], [['--max-rejects=0.5%']], [['--strict']]])(
    'fails a standalone script with %s',
    (args) => {
      expect(run(priceMapper, prices, args)).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('line 4'),
      });
    },
  );

  test("is not held against one Hadoop task's share of the rows", () => {
    const { status, stderr } = run(priceMapper, prices, ['--max-rejects', '0'], { mapreduce_task_id: 'task_1' });
    expect(status).toBe(0);
    expect(stderr).toContain('reporter:counter:mrpipe,prices rejected,1\n');
  });
});

test('a mapper that fails midway stops the reducer after it from printing a result', () => {
  const failing = scriptFrom(`mapper({ job, reads: 'text', writes: 'line, 1',
    map: (line, { emit, reject }) => (line === 'bad' ? reject('is bad') : emit(line, 1)) });`);
  const input = `${'good\n'.repeat(20_000)}bad\n`;
  const pipe = shell(`node ${failing} --max-rejects 0 | sort | node ${countingReducer()}`, {
    input,
    env: { LC_ALL: 'C' },
  });
  expect(pipe).toMatchObject({ status: 1, stdout: '' });
  expect(pipe.stderr).toContain('stdin, line 20001: is bad: bad');
});
