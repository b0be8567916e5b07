import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import { packageRoot } from '../../lib/base/package-root.ts';

const TEMPLATE = join(packageRoot, 'templates/job');

/** Fills a new or empty folder from the template. */
export function startJob(folder: string): void {
  if (existsSync(folder) && !(statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === '.git'))) {
    throw new Failure(`${folder} already exists. Choose another name.`);
  }
  const jobName = basename(resolve(folder)).replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-');
  const write = (name: string, text: string): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { flag: 'wx' });
  };
  for (const name of readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(TEMPLATE, name)).isFile()) continue;
    // npm leaves a .gitignore out of a package, so the template spells it _gitignore.
    write(name.replace(/^_/, '.'), readFileSync(join(TEMPLATE, name), 'utf8').replaceAll('my-job', jobName));
  }
  write('tsconfig.json', `${JSON.stringify({ compilerOptions: compilerOptionsFor(resolve(folder)) }, null, 2)}\n`);
}

/** For editors and `tsc`: mrpipe itself needs none of it. */
function compilerOptionsFor(folder: string): object {
  return {
    target: 'es2023',
    module: 'preserve',
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    isolatedModules: true,
    skipLibCheck: true,
    // A path of this machine is written only where TypeScript would not find the package by itself.
    ...(!seesPackage(folder) && { paths: { mrpipe: [join(packageRoot, 'dist/types/lib/index.d.ts')] } }),
  };
}

function seesPackage(folder: string): boolean {
  return (
    existsSync(join(folder, 'node_modules/mrpipe')) || (dirname(folder) !== folder && seesPackage(dirname(folder)))
  );
}
