import type { BuildFailure, Message, Plugin } from 'esbuild';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { decidingPaths } from './deciding-paths.ts';
import { recall, remember } from './memory.ts';
import type { FoundPackage } from './packages/find.ts';
import { shipPackages } from './packages/plugin.ts';
import { SCRIPT_BUNDLE } from './script-bundle.ts';
import { installationStamp } from './standalone.ts';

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
  /** It ends in its source map. */
  code: string;
  /** Whether it uses mapper() or reducer(). */
  isScript: boolean;
  /** The others of the sources that are part of it. */
  includes: string[];
}

export interface Bundles {
  bundles: Bundle[];
  /** Those that could not be bundled, and must travel beside the scripts. */
  packages: FoundPackage[];
}

/** A job's definition takes mrpipe from the launcher. A script has these exports of it inside. */
type Kind = 'definition' | { scriptApi: string[] };

/**
 * Compiles files of a job's folder, each with all that it imports. Types are removed, not checked. Starting the
 * bundler takes longer than a small run, so this is done again only when something that it rests on has changed.
 */
export async function bundle(folder: string, sources: string[], kind: Kind, say: Say): Promise<Bundles> {
  const startedAt = Date.now();
  const home = realpathSync(folder);
  const paths = sources.map((source) => realpathSync(join(folder, source)));
  const key = ['bundles', installationStamp(), home, sources, paths, kind];
  const known = recall<Bundles>(key);
  if (known) return known;

  // Paths in stack traces start at the job folder's own name, so the code is the same wherever it is built from.
  const base = dirname(home);
  const packages: FoundPackage[] = [];
  const { build } = await import('esbuild');
  const { outputFiles, metafile, warnings } = await build({
    ...SCRIPT_BUNDLE,
    absWorkingDir: base,
    entryPoints: paths.map((path, index) => ({ in: path, out: `${index}` })),
    outdir: base,
    write: false,
    metafile: true,
    sourcemap: 'inline',
    sourcesContent: false,
    banner: { js: "'use strict';" },
    plugins: [
      kind === 'definition' ? externalApi : libraryApi(kind.scriptApi),
      shipPackages(home, packages),
      unmappedLibraries,
    ],
    logLevel: 'silent',
  }).catch(async (error: Partial<BuildFailure>) => {
    if (!error.errors) throw error as Error;
    throw new Failure(
      `the job in ${folder} does not compile:\n\n${(await describe(error.errors, 'error', base)).join('').trimEnd()}`,
    );
  });

  for (const warning of await describe(warnings, 'warning', base)) say(warning.replace(/\n$/, ''));
  const bundles = sources.map((source, index): Bundle => {
    const code = outputFiles.find(({ path }) => path === join(base, `${index}.cjs`))?.text ?? '';
    const { inputs } = metafile.outputs[`${index}.cjs`];
    const includes = sources.filter((_, other) => other !== index && relative(base, paths[other]) in inputs);
    return { source, code, isScript: USES_A_TASK.test(code), includes };
  });
  // Warnings are to be said each time, and whether a package is shipped rests on all its files.
  const deciding = warnings.length === 0 && packages.length === 0 ? decidingPaths(metafile, base) : undefined;
  if (deciding) remember(key, { bundles, packages }, deciding, startedAt);
  return { bundles, packages };
}

function libraryApi(names: string[]): Plugin {
  const exports = names.map((name) => `export const ${name} = /* @__PURE__ */ mrpipeExport("${name}");`);
  return {
    name: 'mrpipe',
    setup(bundler) {
      bundler.onResolve({ filter: /^mrpipe$/ }, ({ path }) => ({ path, namespace: 'library' }));
      bundler.onLoad({ filter: /./, namespace: 'library' }, () => ({ contents: exports.join('\n') }));
    },
  };
}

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

async function describe(messages: Message[], kind: 'error' | 'warning', base: string): Promise<string[]> {
  const shown = messages.slice(0, MESSAGES_SHOWN).map(({ text, location }) => ({
    text: text.replace('"library:mrpipe"', '"mrpipe"'),
    location: location && { ...location, file: relative('.', resolve(base, location.file)) },
  }));
  return (await import('esbuild')).formatMessages(shown, { kind, color: false });
}
