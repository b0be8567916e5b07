import { build, formatMessages, type BuildFailure, type Message, type OnResolveResult, type Plugin } from 'esbuild';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { packageRoot } from '../../base/package-root.ts';
import { SCRIPT_BUNDLE } from './script-bundle.ts';
import { mapStackTraces } from './stack-traces.ts';

export const API = join(packageRoot, 'dist/api/index.js');

const MESSAGES_SHOWN = 10;
const EMPTY_MAP = '{"version":3,"sources":["library"],"mappings":"AAAA"}';
const warningsShown = new Set<string>();

interface Bundle {
  source: string;
  code: string;
  /** Whether another file of the job's folder is part of it. */
  includes: (source: string) => boolean;
}

// A script must match the launcher, so `mrpipe` is always this installation, whatever lies in a node_modules.
const KINDS = {
  script: { prelude: SCRIPT_BUNDLE.banner?.js, api: { path: API } },
  definition: { prelude: "'use strict';", api: { external: true } },
};

/** Compiles files of a job's folder, each with all that it imports. Types are removed, not checked. */
export async function bundle(folder: string, sources: string[], kind: keyof typeof KINDS): Promise<Bundle[]> {
  const { prelude, api } = KINDS[kind];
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
    banner: { js: `${prelude}\n(${mapStackTraces.toString()})(__filename);` },
    plugins: [resolvingApi(api), unmappedLibraries],
    logLevel: 'silent',
  }).catch(async (error: Partial<BuildFailure>) => {
    if (!error.errors) throw error as Error;
    throw new Failure(
      `the job in ${folder} does not compile:\n\n${(await describe(error.errors, 'error', base)).join('').trimEnd()}`,
    );
  });

  const own = warnings.filter(({ location }) => location && !resolve(base, location.file).startsWith(dirname(API)));
  for (const warning of await describe(own, 'warning', base)) {
    if (!warningsShown.has(warning)) process.stderr.write(warning);
    warningsShown.add(warning);
  }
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
      contents: `${readFileSync(path, 'utf8')}\n//# sourceMappingURL=data:application/json;base64,${btoa(EMPTY_MAP)}`,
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
