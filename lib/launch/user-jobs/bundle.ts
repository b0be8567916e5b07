import { build, formatMessages, type BuildFailure, type Message, type Plugin } from 'esbuild';
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { packageRoot } from '../../base/package-root.ts';
import { SCRIPT_BUNDLE } from './script-bundle.ts';
import { mapStackTraces } from './stack-traces.ts';

export const COMMONJS_API = join(packageRoot, 'dist/api/index.cjs');
const SCRIPT_LIBRARY = join(packageRoot, 'dist/script-library.cjs');

/** Takes a message for the user. */
export type Say = (message: string) => void;

const MESSAGES_SHOWN = 10;
const EMPTY_MAP = '{"version":3,"sources":["library"],"mappings":"AAAA"}';
// It is apart from its `//#`, which jest would take for this file's own map.
const EMPTY_MAP_URL = `sourceMappingURL=data:application/json;base64,${btoa(EMPTY_MAP)}`;
// The bundler leaves out each export that is not used.
const USES_A_TASK = /mrpipeExport\("(mapper|reducer)"\)/;

interface Bundle {
  source: string;
  code: string;
  /** Whether it uses mapper() or reducer(). */
  isScript: boolean;
  /** Whether another file of the job's folder is part of it. */
  includes: (source: string) => boolean;
}

/**
 * Makes a script of the code that the launcher has run for a chain, so that both have the very same callbacks. The
 * function that it returns gives a copy that knows which script it is.
 */
export function chainScript(definition: string, exportName: string): (stamp: object) => string {
  const start = [
    `const mrpipeLibrary = ${libraryCode()};`,
    'const mrpipeModule = { exports: {} };',
    'const mrpipeApi = { ...mrpipeLibrary };',
    '(function (module, exports, require) {',
  ];
  const mapAt = definition.lastIndexOf('//# ');
  const end = [
    "})(mrpipeModule, mrpipeModule.exports, (name) => (name === 'mrpipe' ? mrpipeApi : require(name)));",
    `const mrpipeChain = mrpipeModule.exports[${JSON.stringify(exportName)}] ?? mrpipeModule.exports;`,
  ];
  const head = (linesBefore: number): string =>
    [SCRIPT_BUNDLE.banner?.js, `(${mapStackTraces.toString()})(__filename, ${linesBefore});`, ...start, ''].join('\n');
  const code = head(head(0).split('\n').length - 1) + definition.slice(0, mapAt) + end.join('\n');
  return (stamp) =>
    `${code}\nmrpipeLibrary.runChainScript(mrpipeChain, ${JSON.stringify(stamp)});\n${definition.slice(mapAt)}`;
}

/** Compiles files of a job's folder, each with all that it imports. Types are removed, not checked. */
export async function bundle(
  folder: string,
  sources: string[],
  kind: 'script' | 'definition',
  say: Say,
): Promise<Bundle[]> {
  // Paths in stack traces start at the job folder's own name, so the code is the same wherever it is built from.
  const base = dirname(realpathSync(folder));
  const pathOf = (source: string): string => realpathSync(join(folder, source));
  const { outputFiles, metafile, warnings } = await build({
    ...SCRIPT_BUNDLE,
    absWorkingDir: base,
    entryPoints: sources.map((source, index) => ({ in: pathOf(source), out: `${index}` })),
    outdir: base,
    write: false,
    metafile: true,
    sourcemap: 'inline',
    sourcesContent: false,
    banner: { js: kind === 'script' ? scriptStart() : "'use strict';" },
    footer: { js: kind === 'script' ? '})();' : '' },
    plugins: [kind === 'script' ? libraryApi : externalApi, unmappedLibraries],
    logLevel: 'silent',
  }).catch(async (error: Partial<BuildFailure>) => {
    if (!error.errors) throw error as Error;
    throw new Failure(
      `the job in ${folder} does not compile:\n\n${(await describe(error.errors, 'error', base)).join('').trimEnd()}`,
    );
  });

  for (const warning of await describe(warnings, 'warning', base)) say(warning.replace(/\n$/, ''));
  return sources.map((source, index) => {
    const code = outputFiles.find(({ path }) => path === join(base, `${index}.cjs`))?.text ?? '';
    const { inputs } = metafile.outputs[`${index}.cjs`];
    return {
      source,
      code,
      isScript: USES_A_TASK.test(code),
      includes: (other) => relative(base, pathOf(other)) in inputs,
    };
  });
}

/**
 * A script must match the launcher, so it holds this installation's library, whatever lies in a node_modules. That is
 * copied in as it was built, since bundling it again would add a quarter of a second to every run. The job's own code
 * follows in a function, so that its names hide no global from the library.
 */
function scriptStart(): string {
  return [
    SCRIPT_BUNDLE.banner?.js,
    `(${mapStackTraces.toString()})(__filename);`,
    `const mrpipeLibrary = ${libraryCode()};`,
    'const mrpipeExport = (name) => mrpipeLibrary[name];',
    '(function () {',
  ].join('\n');
}

function libraryCode(): string {
  return `(function (module) {\n${readFileSync(SCRIPT_LIBRARY, 'utf8')}return module.exports;\n})({})`;
}

const libraryApi: Plugin = {
  name: 'mrpipe',
  setup(bundler) {
    const names = Object.keys(createRequire(COMMONJS_API)(COMMONJS_API) as object);
    const exports = names.map((name) => `export const ${name} = /* @__PURE__ */ mrpipeExport("${name}");`);
    bundler.onResolve({ filter: /^mrpipe$/ }, ({ path }) => ({ path, namespace: 'library' }));
    bundler.onLoad({ filter: /./, namespace: 'library' }, () => ({ contents: exports.join('\n') }));
  },
};

const externalApi: Plugin = {
  name: 'mrpipe',
  setup: (bundler) => bundler.onResolve({ filter: /^mrpipe$/ }, () => ({ external: true })),
};

/** A map of the libraries would double a script's size, and every task reads the whole file. */
const unmappedLibraries: Plugin = {
  name: 'unmapped',
  setup(bundler) {
    bundler.onLoad({ filter: /\/(node_modules|dist\/api)\/.*\.[cm]?js$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}\n//# ${EMPTY_MAP_URL}`,
      loader: 'default',
    }));
  },
};

function describe(messages: Message[], kind: 'error' | 'warning', base: string): Promise<string[]> {
  const shown = messages.slice(0, MESSAGES_SHOWN).map(({ text, location }) => ({
    text: text.replace('"library:mrpipe"', '"mrpipe"'),
    location: location && { ...location, file: relative('.', resolve(base, location.file)) },
  }));
  return formatMessages(shown, { kind, color: false });
}
