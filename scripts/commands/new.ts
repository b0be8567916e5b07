import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError, Failure } from '../../lib/base/errors.ts';
import { packageRoot } from '../../lib/base/package-root.ts';
import { quoteWord } from '../../lib/base/shell.ts';
import { parseCommand } from '../command-line.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe new NAME

Makes the folder NAME, with a small job to change into your own: its definition, a mapper, a reducer, sample input and a golden case.`;

export async function main(args: string[]): Promise<void> {
  const names = parseCommand(args, USAGE, {}).words;
  if (names.length !== 1 || names[0] === '') throw new UsageError('give the job one name, as in mrpipe new my-job.');
  const folder = names[0].replace(/(?<=.)\/+$/, '');
  startJob(folder);

  const path = /^(\.{0,2}\/|\.$)/.test(folder) ? folder : `./${folder}`;
  await writeStdout([
    `Made ${folder}. Start with job.ts, mapper.ts and reducer.ts.\n\n`,
    `  mrpipe run ${quoteWord(path)} ${quoteWord(`${folder}/sample.csv`)}\n`,
    `  mrpipe check ${quoteWord(folder)}\n`,
  ]);
}

const TEMPLATE = join(packageRoot, 'templates/job');

/** Fills a new or empty folder from the template. */
function startJob(folder: string): void {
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
