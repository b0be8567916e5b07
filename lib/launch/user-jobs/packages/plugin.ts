import type { OnResolveArgs, Plugin, PluginBuild } from 'esbuild';
import { relative } from 'node:path';
import { findPackage, type FoundPackage, hasAddon, isEsModule, packageNameOf, withDependencies } from './find.ts';

const SHIPPED = 'shipped';
const MARK = 'mrpipeOwnPlace';

/** How code asks where its own files are. */
const OWN_PLACE = [
  '__dirname',
  '__filename',
  'require.resolve',
  'module.filename',
  'module.path',
  ...['url', 'dirname', 'filename', 'resolve'].map((name) => `import.meta.${name}`),
];

const COMPUTED_REQUIRE = /(?<![\w.$])require\((?!"[^"]*"\))/;

interface Shipped {
  name: string;
  /** The file that was imported, from the job's folder. */
  path: string;
}

/**
 * Leaves out of a bundle each package that could not work inside it, and adds it to `shipped`. The bundle loads it
 * with `mrpipeLoad`, which the launcher and each script provide.
 */
export function shipPackages(jobFolder: string, shipped: FoundPackage[]): Plugin {
  const trials = new Map<string, Promise<FoundPackage[] | undefined>>();
  return {
    name: 'packages',
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/, namespace: 'file' }, async (given) => {
        const imported = await importedPackage(given, bundler);
        if (!imported) return undefined;
        const { file, name, found } = imported;
        if (!trials.has(file)) trials.set(file, tryBundling(file, found, bundler));
        const needed = await trials.get(file);
        if (!needed) return undefined;
        shipped.push(...needed);
        const path = relative(jobFolder, file);
        // The bundler would take the whole of what require() gives for an ES module's default.
        const namespace = isEsModule(file) && given.kind !== 'require-call' ? `${SHIPPED}-module` : SHIPPED;
        return { path, namespace, pluginData: { name, path } satisfies Shipped };
      });
      const loading = ({ path, name }: Shipped): string =>
        `mrpipeLoad(${JSON.stringify(path)}, ${JSON.stringify(name)})`;
      bundler.onLoad({ filter: /./, namespace: SHIPPED }, ({ pluginData }) => ({
        contents: `module.exports = ${loading(pluginData as Shipped)};`,
      }));
      bundler.onLoad({ filter: /./, namespace: `${SHIPPED}-module` }, ({ pluginData }) => ({
        contents: `export * from 'exports'; export default ${loading(pluginData as Shipped)}.default;`,
        pluginData: pluginData as Shipped,
      }));
      bundler.onResolve({ filter: /^exports$/, namespace: `${SHIPPED}-module` }, ({ pluginData }) => ({
        path: (pluginData as Shipped).path,
        namespace: SHIPPED,
        pluginData: pluginData as Shipped,
      }));
    },
  };
}

/** The package that the job's own code imports here, if it is one that Node could load as it stands. */
async function importedPackage(
  { path, importer, resolveDir, kind, pluginData }: OnResolveArgs,
  bundler: PluginBuild,
): Promise<{ file: string; name: string; found: FoundPackage } | undefined> {
  const name = packageNameOf(path);
  // What a package imports in turn was judged with it.
  if (name === undefined || pluginData === MARK || isInBundledPackage(importer, bundler)) return undefined;
  const found = findPackage(name, resolveDir);
  if (!found) return undefined;
  const { path: file } = await bundler.resolve(path, { importer, resolveDir, kind, pluginData: MARK });
  return file.startsWith(`${found.folder}/`) && /\.([cm]?js|node)$/.test(file) ? { file, name, found } : undefined;
}

function isInBundledPackage(file: string, { initialOptions }: PluginBuild): boolean {
  // The job itself may have been installed as a package.
  return relative(initialOptions.absWorkingDir ?? '/', file)
    .split('/')
    .includes('node_modules');
}

/**
 * Bundles a package's file by itself. That may fail, as it does on a native addon, or leave code that asks where its
 * files are or works out an addon's name. Then this gives the package and all that it imports, and otherwise undefined.
 */
async function tryBundling(
  file: string,
  own: FoundPackage,
  { esbuild, initialOptions }: PluginBuild,
): Promise<FoundPackage[] | undefined> {
  const imported = [own];
  const noteImports: Plugin = {
    name: 'imports',
    setup: (trial) =>
      trial.onResolve({ filter: /./ }, ({ path, resolveDir }) => {
        const name = packageNameOf(path);
        const found = name === undefined ? undefined : findPackage(name, resolveDir);
        if (found) imported.push(found);
        return undefined;
      }),
  };
  const { platform, target, format, absWorkingDir } = initialOptions;
  const needsItsFiles = await esbuild
    .build({
      platform,
      target,
      format,
      absWorkingDir,
      entryPoints: [file],
      bundle: true,
      write: false,
      external: ['mrpipe'],
      define: Object.fromEntries(OWN_PLACE.map((name) => [name, MARK])),
      plugins: [noteImports],
      logLevel: 'silent',
    })
    .then(({ outputFiles }) => outputFiles.map(({ text }) => text).join(''))
    .then((code) => code.includes(MARK) || (COMPUTED_REQUIRE.test(code) && withDependencies(imported).some(hasAddon)))
    .catch(() => true);
  return needsItsFiles ? imported : undefined;
}
