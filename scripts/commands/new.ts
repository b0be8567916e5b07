import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError, Failure } from '../../lib/base/errors.ts';
import { flagOf, option, textOption } from '../../lib/base/options.ts';
import { packageRoot } from '../../lib/base/package-root.ts';
import { quoteOnOneLine, quoteWord } from '../../lib/base/shell.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import type { InputOverrides } from '../../lib/input/reading.ts';
import type { StartedJob } from '../../lib/inspect/start/start.ts';
import { INPUT_OPTIONS } from '../../lib/script/input-options.ts';
import { inGroup, parseCommand } from '../command-line.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe new NAME [--chain | --from FILE]

Makes the folder NAME, with a small job to change into your own: its definition, a mapper, a reducer, sample input and a golden case. With --chain the job is one file, and has a unit test too. With --from it is a chain on the columns of your own file.`;

const OPTIONS = {
  chain: option.flag('write the job as one chain of verbs'),
  from: textOption('FILE', 'start a chain on the dataset that mrpipe inspect --all finds there'),
  ...inGroup('The file of --from, which is otherwise sniffed:', INPUT_OPTIONS),
};
// What a chain on the user's own file takes from the template.
const PROJECT_FILES = ['.gitattributes', '.gitignore', 'package.json'];

export async function main(args: string[]): Promise<void> {
  const { words: names, options, texts } = parseCommand(args, USAGE, OPTIONS);
  const { chain, from, ...overrides } = options;
  if (names.length !== 1 || names[0] === '') {
    const cure = from === undefined ? '' : ' --from takes one file, a folder, or a glob in quotes.';
    throw new UsageError(`give the job one name, as in mrpipe new my-job.${cure}`);
  }
  const idle = from === undefined ? Object.keys(texts).find((name) => name !== 'chain') : undefined;
  if (idle) throw new UsageError(`--${flagOf(idle)} says how a file is read. Add --from FILE.`);
  const folder = names[0].replace(/(?<=.)\/+$/, '');
  if (existsSync(folder) && !(statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === '.git'))) {
    throw new Failure(`${folder} already exists. Choose another name.`);
  }
  const isChain = chain || from !== undefined;
  const template = templateFor(folder, isChain);
  const started = from === undefined ? undefined : await startFrom(from, overrides);
  const shared = PROJECT_FILES.map((name): [string, string] => [name, template[name]]);
  fill(folder, started ? { ...Object.fromEntries(shared), ...started.files } : template, isChain);

  const path = /^(\.{0,2}\/|\.$)/.test(folder) ? folder : `./${folder}`;
  await writeStdout([
    `Made ${folder}. Start with ${isChain ? 'job.ts' : 'job.ts, mapper.ts and reducer.ts'}.\n\n`,
    `  mrpipe run ${quoteOnOneLine([path, ...(started?.args ?? [`${folder}/sample.csv`])])}\n`,
    `  mrpipe check ${quoteWord(folder)}\n`,
    ...(isChain ? [`  cd ${quoteWord(folder)} && npm test\n`] : []),
  ]);
}

async function startFrom(file: string, overrides: InputOverrides): Promise<StartedJob> {
  const { startFrom: start } = await import('../../lib/inspect/start/start.ts');
  return interruptible((signal) =>
    withRun({ signal, progress: terminalProgress() }, (run) => start(file, overrides, run)),
  );
}

/** The template's files, by name. */
function templateFor(folder: string, isChain: boolean): Record<string, string> {
  const template = join(packageRoot, 'templates', isChain ? 'chain' : 'job');
  const jobName = basename(resolve(folder)).replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-');
  const names = readdirSync(template, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    names
      .filter((name) => statSync(join(template, name)).isFile())
      // npm leaves a .gitignore out of a package, so the template spells it _gitignore.
      .map((name) => [
        name.replace(/^_/, '.'),
        readFileSync(join(template, name), 'utf8').replaceAll('my-job', jobName),
      ]),
  );
}

/** Fills a new or empty folder. */
function fill(folder: string, files: Record<string, string>, isChain: boolean): void {
  const write = (name: string, text: string): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { flag: 'wx' });
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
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
