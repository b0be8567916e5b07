import { join } from 'node:path';
import { validateJob } from '../../lib/job/validate.ts';
import { UsageError } from '../../lib/base/errors.ts';
import { option } from '../../lib/base/options.ts';
import { commandLine } from '../command-line.ts';
import { RESERVED_OPTIONS } from '../run-request.ts';
import { declareOptions, textsOf } from '../option-flags.ts';
import { writeStdout } from '../stdout.ts';
import { writeScript } from '../../lib/launch/user-jobs/cache.ts';
import { compileScripts } from '../../lib/launch/user-jobs/compile-scripts.ts';
import { jobFolderOf, readDefinition } from '../../lib/launch/user-jobs/definition.ts';

const USAGE = `mrpipe build ./JOB [--output DIR]

Writes each mapper and reducer of your job as one executable file that needs only node, and prints their paths.`;

const OPTIONS = { output: { ...option.text('where to write them (default JOB/dist)', {}), placeholder: 'DIR' } };

export async function main(args: string[]): Promise<void> {
  const parser = commandLine(args, USAGE);
  declareOptions(parser, OPTIONS, 'Options:');
  const flags = await parser.parse();
  if (flags._.length !== 1) throw new UsageError("name one job's folder, as in mrpipe build ./my-job.");
  const folder = jobFolderOf(String(flags._[0]));
  const job = await readDefinition(folder);
  validateJob(job, RESERVED_OPTIONS);

  const output = textsOf(flags, OPTIONS).output || join(folder, 'dist');
  const scripts = await compileScripts(job, folder);
  for (const [name, code] of scripts) writeScript(join(output, name), code);
  await writeStdout([...scripts.keys()].map((name) => `${join(output, name)}\n`));
}
