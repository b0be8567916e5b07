import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execute, folderWith, root } from '../../support/run.ts';

const INSTALL_TIME_LIMIT = 600_000;
const tsc = join(root, 'node_modules/typescript/bin/tsc');

// npm puts this checkout's programs on the PATH, and names the checkout in variables that a nested npm would obey.
const env = {
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_local_prefix: undefined,
  XDG_CACHE_HOME: folderWith(),
};

function succeed(cwd, program, ...args) {
  const { status, stdout, stderr } = execute(program, args, { cwd, env });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

function tarball() {
  const folder = folderWith();
  succeed(root, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

function gitUrl() {
  const clone = folderWith();
  succeed(clone, 'git', 'init', '--quiet');
  succeed(clone, 'git', 'fetch', '--quiet', '--depth', '1', pathToFileURL(root).href, 'HEAD');
  succeed(clone, 'git', 'checkout', '--quiet', '-B', 'main', 'FETCH_HEAD');
  return `git+${pathToFileURL(clone).href}`;
}

describe.each([
  ['the tarball', tarball],
  ['a git URL', gitUrl],
])('installed from %s', (_, source) => {
  const project = join(folderWith({ 'my project/package.json': '{ "private": true }' }), 'my project');
  const installed = join(project, 'node_modules/mrpipe');
  const command = join(project, 'node_modules/.bin/mrpipe');
  const mrpipe = (...args) => succeed(project, command, ...args);

  beforeAll(() => {
    succeed(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source());
  }, INSTALL_TIME_LIMIT);

  test('it holds only what users need', () => {
    const files = readdirSync(installed, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name).slice(installed.length + 1));
    const needed = [
      /^(package\.json|README\.md|LICENSE|docker-compose\.yml)$/,
      /^(docker|docs|examples|templates|node_modules)\//,
      /^dist\/(mrpipe\.js|dispatch(-run)?\.cjs|(script|shipment)-library\.cjs|code-cache\/.*|sandbox\.js|hadoop-wrapper\.cjs|LICENSES\.txt)$/,
      /^dist\/((api|chunks|report)\/.*\.(c?js|css)|(mappers|reducers)\/.*\.cjs|types\/lib\/.*\.d\.ts)$/,
    ];
    expect(files.filter((file) => !needed.some((pattern) => pattern.test(file)))).toEqual([]);
    expect(
      ['jest', 'typescript', 'tsx', 'wabt', '@duckdb'].filter((name) =>
        existsSync(join(project, 'node_modules', name)),
      ),
    ).toEqual([]);
  });

  test('it takes under 60 MB with its dependencies', () => {
    expect(parseInt(succeed(project, 'du', '-sk', 'node_modules')) * 1024).toBeLessThan(60e6);
  });

  test('what is bundled comes with its licence', () => {
    const licences = readFileSync(join(installed, 'dist/LICENSES.txt'), 'utf8');
    expect(['echarts', 'hyparquet', 'yauzl', 'Apache License'].filter((name) => !licences.includes(name))).toEqual([]);
  });

  test('every subcommand loads', () => {
    const names = [...mrpipe('--help').matchAll(/^ {2}(\w+) {2}/gm)].map(([, name]) => name);
    expect(names).toContain('run');
    for (const name of names) expect(mrpipe(name, '--help')).toContain(`mrpipe ${name}`);
  });

  test('a built-in job runs, and its result becomes a report', () => {
    expect(mrpipe('check', join(root, 'test/fixtures/format-1/golden-case'))).toContain('1 passed, 0 failed');
    writeFileSync(join(project, 'prices.csv'), mrpipe('generate', 'prices', '--rows', '20k'));
    const top = mrpipe('run', 'stocks/top-growth', 'prices.csv', '--top', '2', '--output', 'top');
    expect(top).toMatch(/^1\t.*\n2\t.*\n$/);
    expect(mrpipe('run', 'stocks/top-growth', 'prices.csv', '--top', '2', '--engine', 'pipe')).toBe(top);
    mrpipe('report', 'top', '--output', 'top.html');
    expect(readFileSync(join(project, 'top.html'), 'utf8')).toContain(top.split('\t')[1]);
  });

  test('the examples pass', () => {
    // Shaking is slow, and once is enough.
    const flags = source === tarball ? ['--shake'] : ['--', '--engine', 'pipe'];
    expect(mrpipe('check', join(installed, 'examples'), ...flags)).toMatch(/^[1-9] passed, 0 failed$/m);
  });

  test.each([
    ['in the project', () => join(project, 'mine')],
    ['far from it', () => join(folderWith(), 'mine')],
  ])('a new job %s passes its check, builds, and has types', (_, place) => {
    const job = place();
    mrpipe('new', job);
    expect(mrpipe('check', job)).toContain('1 passed, 0 failed');
    mrpipe('build', job);
    const piped = succeed(job, 'sh', '-c', 'dist/mapper.cjs < sample.csv | LC_ALL=C sort | dist/reducer.cjs');
    expect(piped).toContain('Accra\t2\t71.25\n');
    expect(mrpipe('run', job, join(job, 'sample.csv'))).toBe(piped);

    // With no types at all the job would pass too, so one mistake is planted, and must be the only one found.
    const mapper = readFileSync(join(job, 'mapper.ts'), 'utf8');
    writeFileSync(join(job, 'mistaken.ts'), mapper.replace('sale.city', 'sale.town'));
    const { stdout } = execute(process.execPath, [tsc, '--skipLibCheck', 'false', '--skipDefaultLibCheck'], {
      cwd: job,
    });
    expect(stdout).toMatch(/^mistaken\.ts\(\d+,\d+\): error TS2339: Property 'town' does not exist[^\n]*\n$/);
  });
});
