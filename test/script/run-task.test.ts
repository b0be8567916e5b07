import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { option } from '../../lib/base/options.ts';
import { parseNote } from '../../lib/protocol/notes.ts';
import { toVariables } from '../../lib/protocol/option-variables.ts';
import { encodeSources } from '../../lib/protocol/sources.ts';
import { TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';
import { OutputClosed } from '../../lib/script/io.ts';
import { mapperTask } from '../../lib/script/mapper.ts';
import { reducerTask } from '../../lib/script/reducer.ts';
import { runTask } from '../../lib/script/run-task.ts';

const job = {
  name: 'words',
  inputs: { text: 'lines' },
  options: { prefix: option.text('what to put before each word', { default: '' }) },
  columns: { word: 'text', count: 'integer' },
  order: ['word'],
};
const splitting = {
  job,
  reads: 'text',
  writes: 'word, 1',
  takes: ['prefix'],
  map(line, { emit, count, options }) {
    if (line === 'crash') throw new RangeError('no such word');
    for (const word of line.split(' ')) emit(options.prefix + word, 1);
    count('lines');
  },
};
const words = mapperTask(splitting);
const counts = reducerTask({
  job,
  reads: 'word, 1',
  writes: 'result',
  reduce(records, { result }) {
    for (const group of records.groups()) result({ word: group.key[0], count: [...group.values()].length });
  },
});

async function run(spec, chunks, given = {}) {
  const seen = { output: '', log: [], error: undefined };
  await runTask(spec, {
    name: 'script',
    args: [],
    env: {},
    input: () => chunks.map((chunk) => Buffer.from(chunk)),
    write: (lines) => (seen.output += lines),
    log: (line) => seen.log.push(line),
    ...given,
  }).catch((error) => (seen.error = error));
  return seen;
}

test('a mapper and a reducer run in this process', async () => {
  const mapped = await run(words, ['b a\na', ' c']);
  expect(mapped).toEqual({
    output: 'b\t1\na\t1\na\t1\nc\t1\n',
    log: ['script: text: 2 rows read, 0 filtered, 0 rejected', 'script: lines: 2'],
  });
  const sorted = mapped.output.split(/^/m).sort();
  expect(await run(counts, sorted)).toEqual({ output: 'a\t2\nb\t1\nc\t1\n', log: [] });
});

test('runs of one spec at the same time share no arguments, variables or counters', async () => {
  const [first, second] = await Promise.all([
    run(words, ['a\n', 'b\n'], { args: ['--prefix', '1'] }),
    run(words, ['c\n'], { env: { ...toVariables({ prefix: '2 ' }), [TASK_VARIABLES.engine]: 'local' } }),
  ]);
  expect([first.output, first.log.at(-1)]).toEqual(['1a\t1\n1b\t1\n', 'script: lines: 2']);
  expect([second.output, second.log.at(-1)]).toEqual(['2 c\t1\n', 'reporter:counter:mrpipe,lines,1']);
});

test('a failure is logged and rejects, and a closed output only rejects', async () => {
  const crashed = await run(words, ['a\ncrash\n']);
  expect(crashed.error).toBeInstanceOf(RangeError);
  expect(crashed.log.at(-1)).toBe('script: it was at this row of stdin: "crash"');
  expect((await run(counts, [], { args: ['--nope'] })).error).toMatchObject({ exitCode: 2 });
  const write = () => {
    throw new OutputClosed();
  };
  expect(await run(counts, ['a\t1\n'], { write })).toEqual({ output: '', log: [], error: expect.any(OutputClosed) });
});

describe("relative paths start in the task's own folder", () => {
  const cwd = mkdtempSync(join(tmpdir(), 'mrpipe-task-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'in.txt'), 'a\n');
  writeFileSync(join(cwd, 'earlier'), 'x\t1\n');
  writeFileSync(join(cwd, 'sources'), encodeSources([{ dataset: 'text', name: 'given.txt', path: 'in.txt' }]));
  writeFileSync(join(cwd, 'ranges'), JSON.stringify([{ path: 'in.txt', start: 0, length: 2 }]));

  test.each([
    ['in.txt', ['in.txt'], {}],
    ['given.txt', [], { [TASK_VARIABLES.sources]: '@sources', [TASK_VARIABLES.ranges]: 'ranges' }],
  ])('an input named %s', async (file, args, env) => {
    const { output } = await run(words, [], { cwd, args, env: { ...env, [TASK_VARIABLES.notes]: '0' } });
    const [record, note] = output.split('\n');
    expect([record, parseNote(note).note]).toMatchObject(['a\t1', { kind: 'read', file, rows: 1 }]);
  });

  test('a side input', async () => {
    const side = { earlier: (records) => [...records] };
    const spec = mapperTask({ ...splitting, side, map: (line, task) => task.emit(line, task.side.earlier) });
    expect((await run(spec, ['a\n'], { cwd })).output).toBe('a\t[["x","1"]]\n');
  });
});
