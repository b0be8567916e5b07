import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError, Failure } from '../../lib/base/errors.ts';
import { option } from '../../lib/base/options.ts';
import { packageRoot } from '../../lib/base/package-root.ts';
import { quoteWord } from '../../lib/base/shell.ts';
import { parseCommand } from '../command-line.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe new NAME [--chain]

Makes the folder NAME, with a small job to change into your own: its definition, a mapper, a reducer, sample input and a golden case. With --chain the job is one file, and has a unit test too.`;

const OPTIONS = { chain: option.flag('write the job as one chain of verbs') };

export async function main(args: string[]): Promise<void> {
  const { words: names, options } = parseCommand(args, USAGE, OPTIONS);
  if (names.length !== 1 || names[0] === '') throw new UsageError('give the job one name, as in mrpipe new my-job.');
  const folder = names[0].replace(/(?<=.)\/+$/, '');
  startJob(folder, options.chain);

  const path = /^(\.{0,2}\/|\.$)/.test(folder) ? folder : `./${folder}`;
  await writeStdout([
    `Made ${folder}. Start with ${options.chain ? 'job.ts' : 'job.ts, mapper.ts and reducer.ts'}.\n\n`,
    `  mrpipe run ${quoteWord(path)} ${quoteWord(`${folder}/sample.csv`)}\n`,
    `  mrpipe check ${quoteWord(folder)}\n`,
    ...(options.chain ? [`  cd ${quoteWord(folder)} && npm test\n`] : []),
  ]);
}

/** Fills a new or empty folder from the template. */
function startJob(folder: string, isChain: boolean): void {
  const template = join(packageRoot, 'templates', isChain ? 'chain' : 'job');
  if (existsSync(folder) && !(statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === '.git'))) {
    throw new Failure(`${folder} already exists. Choose another name.`);
  }
  const jobName = basename(resolve(folder)).replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-');
  const write = (name: string, text: string): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { flag: 'wx' });
  };
  for (const name of readdirSync(template, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(template, name)).isFile()) continue;
    // npm leaves a .gitignore out of a package, so the template spells it _gitignore.
    write(name.replace(/^_/, '.'), readFileSync(join(template, name), 'utf8').replaceAll('my-job', jobName));
  }
  if (isChain && !seesPackage(resolve(folder))) {
    // The unit test imports the package, so it must be found from the folder.
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(packageRoot, join(folder, 'node_modules/mrpipe'));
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
