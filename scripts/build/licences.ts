import type { Metafile } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../lib/base/package-root.ts';

const HEAD =
  'The files of this folder, and the scripts and reports that mrpipe writes, contain code of these packages.';

/** The licence texts of every package that a build bundled, and of those in `copied`. */
export function licencesOf(builds: Metafile[], copied: string[]): string {
  const bundled = builds.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = bundled.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const all = [...folders, ...copied.map((name) => `node_modules/${name}`)].map((path) => join(packageRoot, path));
  return [HEAD, ...[...new Set(all)].map(licenceOf).sort()].join('\n\n');
}

function licenceOf(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<
    string,
    string
  >;
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /^(licenses\/.+|(licen[cs]e|notice|copying)([-.][\w.-]+)?)$/i.test(path),
  );
  const texts = files.sort().map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (texts.length === 0 && license !== 'MIT') throw new Error(`${name} has no licence file to ship with it.`);
  if (texts.length === 0)
    texts.push(`By ${JSON.stringify(author)}, under the MIT licence, whose text is in this file.`);
  return [`${'='.repeat(100)}\n${name} ${version} (${license})`, ...texts].join('\n\n');
}
