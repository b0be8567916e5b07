import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFile } from '../../../lib/index.ts';
import { folderWith, mrpipe, shell } from '../../support/run.ts';
import { env, mapperOf, projectWith, runIn } from './support.ts';

const reading = (file) => `require('node:fs').readFileSync(__dirname + '/${file}', 'utf8')`;

// `outer` needs its files only through a dependency, `modern` can only be imported, and `linked` is laid out as by pnpm.
const PACKAGES = {
  'node_modules/outer/package.json': '{ "dependencies": { "inner": "1", "late": "1" } }',
  'node_modules/outer/index.js': "exports.outer = require('inner') + require(['la', 'te'].join(''));",
  'node_modules/outer/node_modules/inner/index.js': `module.exports = ${reading('a.txt')};`,
  'node_modules/outer/node_modules/inner/a.txt': 'A',
  'node_modules/late/index.js': "module.exports = 'B';",
  'node_modules/@s/modern/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
  'node_modules/@s/modern/main.js': "export default new URL('c.txt', import.meta.url); export const d = 'D';",
  'node_modules/@s/modern/c.txt': 'C',
  'node_modules/.store/linked@1/node_modules/linked/index.js': `module.exports = ${reading('.e')};`,
  'node_modules/.store/linked@1/node_modules/linked/.e': 'E',
  'node_modules/unused/index.js': '',
};

const CHAIN = `import { readFileSync } from 'node:fs';
import { dataFile, job, lines } from 'mrpipe';
import { outer } from 'outer';
import url, { d } from '@s/modern';
import linked from 'linked';
const tables = dataFile('../' + 'tables');
const read = (path) => readFileSync(path, 'utf8');
export default job({ inputs: { text: lines } }, ({ text }) =>
  text.map((line) => ({ all: [line, outer, read(url), d, linked, read(tables + '/f'), read(dataFile('g é.txt'))].join('') })),
);`;

function project() {
  const files = { 'mine/job.mts': CHAIN, 'tables/f': 'F', 'mine/g é.txt': 'G', 'in.txt': '>\n' };
  const cwd = folderWith({ ...PACKAGES, ...files });
  symlinkSync('.store/linked@1/node_modules/linked', join(cwd, 'node_modules/linked'));
  return cwd;
}

test('packages that read their own files, and data files, reach the tasks, as does a change to one', () => {
  const cwd = project();
  expect(runIn(cwd).stdout).toBe('>ABCDEFG\n');
  writeFileSync(join(cwd, 'tables/f'), 'f');
  expect(runIn(cwd, '--engine', 'pipe').stdout).toBe('>ABCDEfG\n');
  expect(mrpipe(['explain', './mine', 'in.txt', '--engine', 'spark'], { cwd, env }).stdout).toMatch(
    /ADD FILE \S+\/mrpipe-files-\w+\.tgz/,
  );
});

test('build writes the archive that its scripts need, and they leave nothing behind', () => {
  const [cwd, empty, TMPDIR] = [project(), folderWith(), folderWith()];
  const { stdout, stderr } = mrpipe(['build', './mine', '--output', 'out'], { cwd, env });
  const [mapper, reducer, archive] = stdout.match(/(?<=out\/).*/g);
  expect(stderr).toContain(`${archive} holds the job's packages`);
  cpSync(join(cwd, 'out'), empty, { recursive: true });
  rmSync(join(cwd, 'node_modules'), { recursive: true });
  const start = () =>
    shell(`./${mapper} | LC_ALL=C sort | ./${reducer}`, { cwd: empty, input: '>\n', env: { TMPDIR } });
  expect(start().stdout).toBe('>ABCDEFG\n');
  expect(readdirSync(TMPDIR)).toEqual([]);
  expect(shell(`tar -tzf ${archive}`, { cwd: empty }).stdout).not.toMatch(/unused|in\.txt/);
  rmSync(join(empty, archive));
  expect(start()).toMatchObject({ status: 1, stderr: expect.stringContaining(`needs ${archive}`) });
});

test('a package that only mentions its folder is still bundled', () => {
  const cwd = projectWith({
    'mapper.ts': `import mark from 'mark';\n${mapperOf('emit(line + mark);')}`,
    'node_modules/mark/index.js': "// No __dirname is needed.\nmodule.exports = 'import.meta.url';",
    'node_modules/mark/test.js': 'console.log(__dirname);',
  });
  expect(mrpipe(['build', './mine'], { cwd, env }).stdout).toBe('mine/dist/mapper.cjs\nmine/dist/reducer.cjs\n');
});

test.each([
  ['finds a file by require.resolve', "module.exports = require.resolve('./x.txt');"],
  ["works out its addon's name", 'module.exports = () => require(`mark-${process.platform}`);'],
])('a package that %s is shipped', (_, code) => {
  const cwd = projectWith({
    'mapper.ts': `import mark from 'mark';\n${mapperOf('emit(line + mark);')}`,
    'node_modules/mark/package.json': '{ "optionalDependencies": { "mark-any": "1" } }',
    'node_modules/mark/index.js': code,
    'node_modules/mark/x.txt': '',
    'node_modules/mark-any/mark.node': '',
  });
  expect(mrpipe(['build', './mine'], { cwd, env }).stdout).toMatch(/mrpipe-files-\w+\.tgz\n$/);
});

test('a native addon that was not built for the worker fails by name', () => {
  const cwd = projectWith({
    'mapper.ts': `import { hash } from 'fast';\n${mapperOf('emit(hash(line));')}`,
    'node_modules/fast/index.js': "module.exports = require('./fast.node');",
    'node_modules/fast/fast.node': 'for another machine',
  });
  const { status, stderr } = runIn(cwd);
  expect(stderr).toMatch(/the package fast cannot be loaded on this worker[^]*native addon was not built for/);
  expect(status).toBe(1);
});

test('a data file that is missing, or that the launcher never heard of, is named', () => {
  const cwd = projectWith({
    'mapper.ts': `import { dataFile } from 'mrpipe';\n${mapperOf('emit(dataFile(`${line}.txt`));')}`,
    'b.txt': '',
  });
  expect(runIn(cwd).stderr).toMatch(/b\.txt was not shipped with the job/);
  expect(dataFile('support.ts')).toBe(join(import.meta.dirname, 'support.ts'));
  expect(() => dataFile('none.txt')).toThrow(/there is no .*none\.txt/);
  expect(() => dataFile('/etc')).toThrow(/relative to the job's folder/);
});
