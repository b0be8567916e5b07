import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execute, folderWith, root } from './support/run.ts';

const WORDS = `import { count, job, lines, option } from 'mrpipe';
console.log('loaded');
export default job({ inputs: { text: lines }, options: { bad: option.text('a word to fail on') } }, ({ text }, { bad }) =>
  text
    .map((word) => {
      while (word === 'forever');
      if (word === bad) throw new Error('a bad word');
      return { word };
    })
    .groupBy('word')
    .aggregate({ n: count() }),
);`;

function project(files) {
  const cwd = folderWith({
    'words.ts': WORDS,
    'in.txt': 'b\na\nb\n',
    'stuck.txt': 'forever\n',
    'package.json': '{}',
    ...files,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/mrpipe'));
  return { cwd, env: { XDG_CACHE_HOME: folderWith() } };
}

const PROGRAM = `(async () => {
  const globals = () => [process.eventNames(), Error.prepareStackTrace, process.exitCode, process.cwd(), Object.keys(process.env)];
  // Node has a listener of its own until the first module has loaded.
  await new Promise((resolve) => setImmediate(resolve));
  const before = globals();
  const messages = [];
  const first = await run('./words.ts', { inputs: { text: ['in.txt', 'in.txt'] }, reducers: 2, onProgress: ({ message }) => messages.push(message) });
  const rows = [];
  for await (const row of first.rows()) rows.push(row);
  assert.deepEqual(rows, [{ word: 'a', n: 2 }, { word: 'b', n: 4 }]);
  assert.equal(first.counters.rows.text.read, 6);
  assert.ok(messages.includes('loaded'));
  await first.dispose();
  assert.ok(!fs.existsSync(first.folder));

  const inputs = { text: 'in.txt' };
  await assert.rejects(run('./words.ts', { inputs, options: { bad: 'a' } }), { message: /a bad word/, task: 'map task 0', step: 'aggregate-1', scriptExitCode: 1 });
  await assert.rejects(run('./words.ts', { inputs, reducer: 2 }), /no setting "reducer". Did you mean reducers/);
  await assert.rejects(run('stocks/top-growth', { inputs }), /no input "text"/);
  const stop = new AbortController();
  const onProgress = ({ label }) => /map/.test(label) && stop.abort();
  await assert.rejects(run('./words.ts', { inputs: { text: 'stuck.txt' }, signal: stop.signal, onProgress }), { name: 'AbortError' });
  assert.deepEqual(globals(), before);
  fs.writeSync(1, (await run('./words.ts', { inputs })).folder);
})()`;

test.each([
  [
    'an ES module',
    'drive.mjs',
    "import assert from 'node:assert/strict'; import fs from 'node:fs'; import { run } from 'mrpipe/run';",
  ],
  [
    'CommonJS',
    'drive.cjs',
    "const assert = require('node:assert/strict'), fs = require('node:fs'), { run } = require('mrpipe/run');",
  ],
])('run() works from %s, prints nothing, and leaves nothing behind', (_, file, imports) => {
  const { status, stdout, stderr } = execute(process.execPath, [file], project({ [file]: `${imports}\n${PROGRAM}` }));
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^\/.*\/result$/);
  expect(existsSync(stdout)).toBe(false);
});

test("all three entries work under jest's default configuration", () => {
  const test = `const { count, job, lines } = require('mrpipe');
const { run } = require('mrpipe/run');
const { simulate } = require('mrpipe/test');
const rows = [{ word: 'a', n: 1 }, { word: 'b', n: 2 }];
test('simulate', async () => {
  const words = job({ inputs: { text: lines } }, ({ text }) => text.map((word) => ({ word })).groupBy('word').aggregate({ n: count() }));
  expect(await simulate(words, { text: ['b', 'a', 'b'] })).toStrictEqual(rows);
});
test('run', async () => {
  const found = [];
  for await (const row of (await run('./words.ts', { inputs: { text: 'in.txt' } })).rows()) found.push(row);
  expect(found).toEqual(rows);
}, 120_000);`;
  const { stderr } = execute(
    process.execPath,
    [join(root, 'node_modules/jest/bin/jest.js')],
    project({ 'words.test.js': test }),
  );
  expect(stderr).toMatch(/Tests: +2 passed, 2 total/);
});
