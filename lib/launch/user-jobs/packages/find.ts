import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { statsOf } from '../../../base/files.ts';

/** A package as some folder finds it. The two paths differ where it is linked, as pnpm and workspaces do. */
export interface FoundPackage {
  foundAt: string;
  folder: string;
}

interface PackageJson {
  type?: string;
  dependencies?: object;
  optionalDependencies?: object;
  peerDependencies?: object;
}

/** `@scope/name` of `@scope/name/file.js`. A path, a module of Node's and mrpipe itself have none. */
export function packageNameOf(specifier: string): string | undefined {
  if (/^(\.\.?(\/|$)|[/#]|\w+:)/.test(specifier) || isBuiltin(specifier)) return undefined;
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  return name === 'mrpipe' ? undefined : name;
}

/** A folder, and each above it. */
export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** Where Node looks for a package that a file in `folder` imports, nearest first. */
export function placesOfPackage(name: string, folder: string): string[] {
  return foldersUpFrom(folder).map((each) => join(each, 'node_modules', name));
}

export function findPackage(name: string, from: string): FoundPackage | undefined {
  const foundAt = placesOfPackage(name, from).find((path) => statsOf(path)?.isDirectory());
  return foundAt === undefined ? undefined : { foundAt, folder: realpathSync(foundAt) };
}

/** The packages, with all that they list as dependencies and that is installed. */
export function withDependencies(packages: readonly FoundPackage[]): FoundPackage[] {
  const all = new Map(packages.map((each) => [each.foundAt, each]));
  // A Map's iterator also visits what is added on the way.
  for (const { folder } of all.values()) {
    const { dependencies, optionalDependencies, peerDependencies } = packageJsonIn(folder) ?? {};
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      const found = name === 'mrpipe' ? undefined : findPackage(name, folder);
      if (found && !all.has(found.foundAt)) all.set(found.foundAt, found);
    }
  }
  return [...all.values()];
}

export function hasAddon({ folder }: FoundPackage): boolean {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).some((name) => name.endsWith('.node'));
}

/** Whether Node takes a file for an ES module by its name and its package. */
export function isEsModule(file: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  return foldersUpFrom(dirname(file)).map(packageJsonIn).find(Boolean)?.type === 'module';
}

function packageJsonIn(folder: string): PackageJson | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as PackageJson;
  } catch {
    // A package needs none, and the bundler has reported one that is damaged.
    return undefined;
  }
}
