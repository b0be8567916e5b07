import { build, type BuildOptions, type Plugin } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import loadWabt from 'wabt';
import { packageRoot } from '../../lib/base/package-root.ts';
import { SCRIPT_BUNDLE } from '../../lib/launch/user-jobs/script-bundle.ts';
import { licencesOf } from './licences.ts';

const compileWat: Plugin = {
  name: 'wat',
  setup(bundler) {
    bundler.onLoad({ filter: /\.wat$/ }, async ({ path }) => {
      const module = (await loadWabt()).parseWat(path, readFileSync(path, 'utf8'));
      module.validate();
      return { contents: module.toBinary({}).buffer, loader: 'binary' };
    });
  },
};

// yargs measures its help with string-width, which takes a quarter of the command's start to load. Our help is ASCII.
const measureHelpByLength: Plugin = {
  name: 'help-width',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ importer, path }) =>
      /node_modules\/(yargs|cliui|wrap-ansi)\//.test(importer) ? { path, namespace: 'help-width' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'help-width' }, () => ({
      contents: 'export default (text) => text.length;',
    }));
  },
};

// An ES module has no `require`, and one made from import.meta would not survive being bundled into a user's program.
const requireBuiltIns: Plugin = {
  name: 'built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path }) => {
      const name = path === 'readable-stream' ? 'stream' : path;
      return kind === 'require-call' && isBuiltin(name) ? { path: name, namespace: 'built-in' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
  },
};

const onlyRun: Plugin = {
  name: 'only-run',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
      path.endsWith('/run.ts') ? undefined : { external: true },
    ),
};

// through2 loads a copy of Node's streams for browsers, which would add 10 ms to each script's start.
const alias = { through2: './node_modules/through2/through2.js', 'readable-stream': 'node:stream' };

const plugins = [compileWat, measureHelpByLength];
const common: BuildOptions = { absWorkingDir: packageRoot, alias, plugins, metafile: true };
const esModule: BuildOptions = { ...common, bundle: true, platform: 'node', target: 'node20.19', format: 'esm' };

// Each standalone script and each CommonJS entry holds every reader and codec, and together they would be 22 MB.
const small: BuildOptions = { minify: true, lineLimit: 160 };

// These are installed with mrpipe. All other packages are bundled.
const HEAVY_PACKAGES = ['esbuild', 'mongodb'];

const commonJs: BuildOptions = {
  ...esModule,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  external: HEAVY_PACKAGES,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
};

// load-command.ts calls this as a function.
const command: BuildOptions = {
  ...commonJs,
  entryPoints: ['scripts/dispatch.ts'],
  define: { 'import.meta.dirname': '__dirname', 'import.meta.url': '__url' },
  banner: { js: "(function (module, require, __dirname, __url) {'use strict';" },
  footer: { js: '})' },
  minifyWhitespace: true,
  lineLimit: 160,
};

// ECharts and tar come already bundled with these, so no build lists them.
const PREBUILT = ['echarts', 'zrender', 'tslib', '@isaacs/fs-minipass', 'chownr', 'minipass', 'minizlib', 'yallist'];

const scripts = ['mappers', 'reducers'].flatMap((folder) =>
  readdirSync(join(packageRoot, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name)),
);

const standalone = [
  ...scripts.map((path) => ({ in: path, out: path.replace(/\.ts$/, '') })),
  { in: 'scripts/hadoop-wrapper.ts', out: 'hadoop-wrapper' },
];

for (const stale of ['mappers', 'reducers', 'chunks', 'api', 'code-cache']) {
  rmSync(join(packageRoot, 'dist', stale), { recursive: true, force: true });
}
const builds = await Promise.all([
  build({ ...common, ...SCRIPT_BUNDLE, ...small, entryPoints: standalone, outdir: 'dist' }),
  build({
    ...esModule,
    entryPoints: ['lib/index.ts', 'lib/test.ts', 'lib/run.ts'],
    outdir: 'dist/api',
    splitting: true,
    external: [...HEAVY_PACKAGES, 'split2', 'csv-parse'],
    plugins: [...plugins, requireBuiltIns],
  }),
  // Jest's default configuration loads no ES module, not even a dependency's, so these have all theirs inside.
  build({ ...commonJs, ...small, entryPoints: ['lib/index.ts', 'lib/test.ts', 'lib/run.ts'], outdir: 'dist/api' }),
  // Each of a user's scripts starts with a copy of this. It keeps its names, which stack traces and messages show.
  build({
    ...commonJs,
    ...small,
    minify: false,
    minifyWhitespace: true,
    minifySyntax: true,
    entryPoints: ['scripts/script-library.ts'],
    outdir: 'dist',
  }),
  build({ ...commonJs, ...small, entryPoints: ['scripts/shipment-library.ts'], outdir: 'dist' }),
  build({ ...command, outfile: 'dist/dispatch.cjs' }),
  build({ ...command, outfile: 'dist/dispatch-run.cjs', plugins: [...plugins, onlyRun] }),
  build({ ...esModule, entryPoints: ['scripts/mrpipe.ts'], outdir: 'dist' }),
  build({
    ...esModule,
    entryPoints: ['scripts/sandbox.ts'],
    outdir: 'dist',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    external: HEAVY_PACKAGES,
    plugins: [...plugins, requireBuiltIns],
  }),
  // What a report runs in the browser.
  build({
    ...common,
    entryPoints: ['lib/results/report/page/page.ts', 'lib/results/report/page/style.css'],
    outdir: 'dist/report',
    bundle: true,
  }),
]);
copyFileSync(
  join(packageRoot, 'node_modules/echarts/dist/echarts.min.js'),
  join(packageRoot, 'dist/report/echarts.js'),
);
const metafiles = builds.flatMap(({ metafile }) => metafile ?? []);
writeFileSync(join(packageRoot, 'dist/LICENSES.txt'), licencesOf(metafiles, PREBUILT));
for (const name of ['mrpipe.js', ...standalone.map(({ out }) => `${out}.cjs`)])
  chmodSync(join(packageRoot, 'dist', name), 0o755);

// The command works without its code cache, so a platform where it cannot run still gets a build.
const warmUp = ['--import', 'tsx', 'scripts/build/code-cache.ts'];
const { status, stderr } = spawnSync(process.execPath, warmUp, { cwd: packageRoot, encoding: 'utf8' });
if (status !== 0) console.error(`The command will start more slowly, as its code cache was not made:\n${stderr}`);
