import { join } from 'node:path';
import { UsageError } from '../../lib/base/errors.ts';
import { textOption } from '../../lib/base/options.ts';
import { writeScript } from '../../lib/launch/user-jobs/cache.ts';
import { readDefinition } from '../../lib/launch/user-jobs/definition.ts';
import { jobFolderOf } from '../../lib/launch/user-jobs/job-path.ts';
import { compileScripts } from '../../lib/launch/user-jobs/load.ts';
import { parseCommand } from '../command-line.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe build ./JOB [--output DIR]

Writes each mapper and reducer of your job as one executable file that needs only node, and prints their paths.`;

const OPTIONS = { output: textOption('DIR', 'where to write them (default JOB/dist)') };

export async function main(args: string[]): Promise<void> {
  const { options, words } = parseCommand(args, USAGE, OPTIONS);
  if (words.length !== 1) throw new UsageError("name one job's folder, as in mrpipe build ./my-job.");
  const folder = jobFolderOf(words[0]);
  const job = await readDefinition(folder);
  const output = options.output ?? join(folder, 'dist');
  const scripts = await compileScripts(job, folder);
  for (const [name, code] of scripts) writeScript(join(output, name), code);
  await writeStdout([...scripts.keys()].map((name) => `${join(output, name)}\n`));
}
