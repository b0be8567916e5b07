import { build, formatMessages, type BuildFailure, type Message, type OnResolveResult, type Plugin } from 'esbuild';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { packageRoot } from '../../base/package-root.ts';
import { SCRIPT_BUNDLE } from './script-bundle.ts';
import type { JobPath } from './job-path.ts';
import { mapStackTraces } from './stack-traces.ts';

const API_FOLDER = join(packageRoot, 'dist/api');
const API = join(API_FOLDER, 'index.js');
export const COMMONJS_API = join(API_FOLDER, 'index.cjs');

/** Takes a message for the user. */
export type Say = (message: string) => void;

const MESSAGES_SHOWN = 10;
const EMPTY_MAP = '{"version":3,"sources":["library"],"mappings":"AAAA"}';
// It is apart from its `//#`, which jest would take for this file's own map.
const EMPTY_MAP_URL = `sourceMappingURL=data:application/json;base64,${btoa(EMPTY_MAP)}`;
const STAMP = 'const mrpipeStamp = null;';

interface Bundle {
  source: string;
  code: string;
  /** Whether another file of the job's folder is part of it. */
  includes: (source: string) => boolean;
}

// A script must match the launcher, so `mrpipe` is always this installation, whatever lies in a node_modules.
const MAPS_TRACES = `(${mapStackTraces.toString()})(__filename);`;
const KINDS = {
  script: { prelude: `${SCRIPT_BUNDLE.banner?.js}\n${MAPS_TRACES}`, api: { path: API } },
  chain: { prelude: `${SCRIPT_BUNDLE.banner?.js}\n${MAPS_TRACES}\n${STAMP}`, api: { path: API } },
  definition: { prelude: "'use strict';", api: { external: true } },
};

/** Compiles a chain into a script. The function that it returns gives a copy that knows which script it is. */
export async function bundleChain(
  { folder, file }: JobPath,
  exportName: string,
  say: Say,
): Promise<(stamp: object) => string> {
  const entry = [
    `import { ${JSON.stringify(exportName)} as chain } from ${JSON.stringify(realpathSync(join(folder, file)))};`,
    `import { runChainScript } from ${JSON.stringify(join(API_FOLDER, 'chain-script.js'))};`,
    'runChainScript(chain, mrpipeStamp);',
  ];
  const [{ code }] = await bundle(folder, [file], 'chain', say, entry.join('\n'));
  // The stamp stays on one line, so that the source map still fits.
  const lineOf = (stamp: object): string =>
    JSON.stringify(stamp).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
  return (stamp) => code.replace(STAMP, () => STAMP.replace('null', () => lineOf(stamp)));
}

/** Compiles files of a job's folder, each with all that it imports. Types are removed, not checked. */
export async function bundle(
  folder: string,
  sources: string[],
  kind: keyof typeof KINDS,
  say: Say,
  entry?: string,
): Promise<Bundle[]> {
  const { prelude, api } = KINDS[kind];
  // Paths in stack traces start at the job folder's own name, so the code is the same wherever it is built from.
  const base = dirname(realpathSync(folder));
  const pathOf = (source: string): string => realpathSync(join(folder, source));
  const { outputFiles, metafile, warnings } = await build({
    ...SCRIPT_BUNDLE,
    absWorkingDir: base,
    ...(entry === undefined
      ? { entryPoints: sources.map((source, index) => ({ in: pathOf(source), out: `${index}` })), outdir: base }
      : { stdin: { contents: entry, resolveDir: base }, outfile: join(base, '0.cjs') }),
    write: false,
    metafile: true,
    sourcemap: 'inline',
    sourcesContent: false,
    banner: { js: prelude },
    plugins: [resolvingApi(api), unmappedLibraries],
    logLevel: 'silent',
  }).catch(async (error: Partial<BuildFailure>) => {
    if (!error.errors) throw error as Error;
    throw new Failure(
      `the job in ${folder} does not compile:\n\n${(await describe(error.errors, 'error', base)).join('').trimEnd()}`,
    );
  });

  const own = warnings.filter(({ location }) => location && !resolve(base, location.file).startsWith(API_FOLDER));
  for (const warning of await describe(own, 'warning', base)) say(warning.replace(/\n$/, ''));
  return sources.map((source, index) => ({
    source,
    code: outputFiles.find(({ path }) => path === join(base, `${index}.cjs`))?.text ?? '',
    includes: (other) => relative(base, pathOf(other)) in metafile.outputs[`${index}.cjs`].inputs,
  }));
}

function resolvingApi(api: OnResolveResult): Plugin {
  return { name: 'mrpipe', setup: (bundler) => bundler.onResolve({ filter: /^mrpipe$/ }, () => api) };
}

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
    text: text.replace(/(?<=^No matching export in )"[^"]*dist\/api\/index\.js"/, '"mrpipe"'),
    location: location && { ...location, file: relative('.', resolve(base, location.file)) },
  }));
  return formatMessages(shown, { kind, color: false });
}
