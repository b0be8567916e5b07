import { UsageError } from '../../lib/base/errors.ts';
import { quoteWord } from '../../lib/base/shell.ts';
import { parseCommand } from '../command-line.ts';
import { writeStdout } from '../stdout.ts';
import { startJob } from './new-job.ts';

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
