import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundle } from '../../../lib/launch/user-jobs/bundle.ts';
import { folderWith } from '../../support/run.ts';

const FILES = {
  'mine/job.ts':
    "import a from './a.js';\nimport b from './b';\nimport c from 'c';\nimport d from './link/d';\nexport default [a, b, c, d];",
  'mine/a.ts': "export default 'old';",
  'mine/b/index.js': "export default 'old';",
  'node_modules/c/index.js': "module.exports = require('./more');",
  'node_modules/c/more.json': '"old"',
  'node_modules/c/other.js': "module.exports = 'new';",
  'first/d.ts': "export default 'old';",
  'second/d.ts': "export default 'new';",
};
const NEW = "export default 'new';";
const ALIAS = '{ "compilerOptions": { "paths": { "c": ["./second/d.ts"] } } }';

const write = (name, text) => (root) => {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
};

/** Compiles a job, and marks what was remembered of it, so that a later result shows where it came from. */
async function compiled(more = {}) {
  const cache = (process.env.XDG_CACHE_HOME = folderWith());
  const root = folderWith({ ...FILES, ...more });
  symlinkSync('../first', join(root, 'mine/link'));
  // Nothing is remembered of a file that has only just changed.
  await sleep(statSync(root).ctimeMs % 1000 === 0 ? 2100 : 60);
  const compile = async () => (await bundle(join(root, 'mine'), ['job.ts'], 'definition', () => {})).bundles[0].code;
  await compile();
  for (const name of readdirSync(cache, { recursive: true }).filter((each) => each.endsWith('.json')))
    writeFileSync(
      join(cache, name),
      readFileSync(join(cache, name), 'utf8').replaceAll('\\"old\\"', '\\"remembered\\"'),
    );
  return { root, compile };
}

test('a job is not compiled again for files that it does not rest on', async () => {
  const { root, compile } = await compiled();
  for (const name of ['mine/out/part-00000', 'mine/result.tsv', 'notes.ts']) write(name, '')(root);
  expect(await compile()).toContain('"remembered"');
});

test.each([
  [
    'an edit that keeps the size and the time',
    (root) => {
      const { atime, mtime } = statSync(join(root, 'mine/a.ts'));
      write('mine/a.ts', NEW)(root);
      utimesSync(join(root, 'mine/a.ts'), atime, mtime);
    },
  ],
  ['a file with the very name that is imported', write('mine/a.js', NEW)],
  ['a file in place of a folder', write('mine/b.ts', NEW)],
  ['another index', write('mine/b/index.ts', NEW)],
  ["a folder's own entry", write('mine/b/package.json', '{ "main": "../../second/d.ts" }')],
  ['a nearer package', write('mine/node_modules/c/index.js', NEW)],
  ["a package's entry", write('node_modules/c/package.json', '{ "main": "other.js" }')],
  ['a file that is added to a package', write('node_modules/c/more.js', NEW)],
  ['an alias', write('tsconfig.json', ALIAS)],
  [
    'settings that others extend',
    write('base.json', ALIAS),
    { 'tsconfig.json': '{ "extends": "./base.json" }', 'base.json': '{}' },
  ],
  [
    'a file that an alias was waiting for',
    write('own/c.ts', NEW),
    { 'tsconfig.json': '{ "compilerOptions": { "paths": { "*": ["./own/*"] } } }' },
  ],
  [
    'a file that a pattern takes',
    write('mine/p/y.js', NEW),
    { 'mine/a.ts': 'export default (n) => require(`./p/${n}.js`);', 'mine/p/x.js': '' },
  ],
  [
    'a package that was missing',
    write('node_modules/e/index.js', NEW),
    { 'mine/a.ts': "try { require('e'); } catch {}\nexport default 1;" },
  ],
  [
    'a link that is moved',
    (root) => {
      rmSync(join(root, 'mine/link'));
      symlinkSync('../second', join(root, 'mine/link'));
    },
  ],
])('%s takes effect at once', async (_, change, more = {}) => {
  const { root, compile } = await compiled(more);
  change(root);
  expect(await compile()).toContain('"new"');
});
