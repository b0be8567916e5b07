import type { Metafile } from 'esbuild';
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { statsOf } from '../../base/files.ts';
import { findPackage, foldersUpFrom, packageNameOf, placesOfPackage } from './packages/find.ts';

const EXTENSIONS = ['', '.tsx', '.ts', '.jsx', '.js', '.css', '.json', '.mts', '.cts'];
const COMPILER_SETTINGS = ['tsconfig.json', 'jsconfig.json'];
const SETTINGS = ['package.json', ...COMPILER_SETTINGS, '.pnp.cjs', '.pnp.js', '.pnp.data.json'];

/**
 * Every path, present or absent, whose change could give another bundle: the sources, the files that would be taken in
 * their place, and the settings above them. It is undefined where that cannot be told, as with an alias or a pattern.
 */
export function decidingPaths({ inputs }: Metafile, base: string): string[] | undefined {
  const paths = new Set<string>();
  const packageNames = new Set<string>();
  for (const [name, { imports }] of Object.entries(inputs).filter(([each]) => each !== 'library:mrpipe')) {
    const file = resolve(base, name);
    if (!statsOf(file)?.isFile()) return undefined;
    paths.add(file);
    for (const folder of foldersUpFrom(dirname(file))) {
      for (const settings of SETTINGS) paths.add(join(folder, settings));
      // A package's entry is chosen by many rules, so any file that is added there counts.
      if (folder.includes('/node_modules/')) paths.add(`${folder}/`);
    }
    for (const { path, original: specifier = path, external } of imports) {
      if (specifier === 'mrpipe' || isBuiltin(specifier) || path === '<runtime>') continue;
      const packageName = packageNameOf(specifier);
      const rivals = rivalsOf(specifier, dirname(file), external ? undefined : resolve(base, path));
      if (!rivals) return undefined;
      for (const rival of rivals) paths.add(rival);
      if (packageName !== undefined) packageNames.add(packageName);
    }
  }
  const settings = [...paths].filter((path) => COMPILER_SETTINGS.some((name) => path.endsWith(`/${name}`)));
  return settings.some((path) => mayReachFurther(path, [...packageNames])) ? undefined : [...paths];
}

/** The paths that an import in `folder` could have led to. `target` is where it did lead. */
function rivalsOf(specifier: string, folder: string, target: string | undefined): string[] | undefined {
  if (specifier.includes('*')) return undefined;
  const name = packageNameOf(specifier);
  if (name === undefined) {
    if (!/^[./]/.test(specifier)) return undefined;
    const path = resolve(folder, specifier);
    if (path.includes('/node_modules/')) return [path, `${dirname(path)}/`];
    // Such a package.json may name any file as its folder's entry.
    return statsOf(join(path, 'package.json')) ? undefined : filesFor(path);
  }
  const found = findPackage(name, folder);
  const isPlain = found ? found.folder.includes('/node_modules/') && target?.startsWith(`${found.folder}/`) : !target;
  if (!isPlain) return undefined;
  const places = placesOfPackage(name, folder);
  const tried = found ? places.slice(0, places.indexOf(found.foundAt) + 1) : places;
  return tried.flatMap((place) => (statsOf(dirname(place)) ? [place, `${dirname(place)}/`] : [dirname(place)]));
}

/** An import of `a.js` may mean `a.ts`, and one of `a` may mean `a.js` or `a/index.ts`. */
function filesFor(path: string): string[] {
  const stems = [
    path,
    path.replace(/\.([cm]?js|jsx)$/, ''),
    ...(statsOf(path)?.isDirectory() ? [join(path, 'index')] : []),
  ];
  return [join(path, 'package.json'), ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
}

/** Whether a tsconfig.json takes in another, or could give one of these packages' names to some other file. */
function mayReachFurther(path: string, packageNames: string[]): boolean {
  // The bundler reads none that is in a package.
  if (path.includes('/node_modules/') || !statsOf(path)?.isFile()) return false;
  const text = readFileSync(path, 'utf8');
  if (text.includes('"extends"')) return true;
  return packageNames.some((name) => /"baseUrl"|\*[^"]*"\s*:/.test(text) || text.includes(`"${name}`));
}
