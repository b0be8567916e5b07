import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../lib/base/errors.ts';
import { parseOptions, textOption } from '../../lib/base/options.ts';
import { scriptsOf } from '../../lib/job/plan.ts';
import { checkReplaceable, writeScript } from '../../lib/launch/user-jobs/cache.ts';
import { jobPathOf } from '../../lib/launch/user-jobs/job-path.ts';
import { loadUserJob } from '../../lib/launch/user-jobs/load.ts';
import { inGroup, parseCommand } from '../command-line.ts';
import { say } from '../progress.ts';
import { jobNameIn } from '../run-request.ts';
import { writeStdout } from '../stdout.ts';

const USAGE = `mrpipe build ./JOB [--output DIR]

Writes each mapper and reducer of your job as one executable file that needs only node, and prints their paths. A chain also takes its options here, since they may decide its steps.`;

const OPTIONS = { output: textOption('DIR', 'where to write them (default JOB/dist)') };

export async function main(args: string[]): Promise<void> {
  const name = jobNameIn(args);
  const loaded = name === undefined ? undefined : await loadUserJob(name, say);
  // Hand-written scripts take their options only when they run.
  const own = loaded && !('steps' in loaded.job) ? loaded.job.options : {};
  const { options, texts, words } = parseCommand(args, USAGE, { ...inGroup('The job:', own), ...OPTIONS });
  if (!loaded || words.length !== 1)
    throw new UsageError("name one job's folder or file, as in mrpipe build ./my-job.");
  const { job, scriptsFolder } = await loaded.build(parseOptions(own, texts), texts, 'built');

  const output = options.output ?? join(jobPathOf(words[0]).folder, 'dist');
  const files = scriptsOf(job).map((script) => `${script}.cjs`);
  for (const file of files) checkReplaceable(join(output, file));
  for (const file of files) writeScript(join(output, file), readFileSync(join(scriptsFolder, file), 'utf8'));
  await writeStdout(files.map((file) => `${join(output, file)}\n`));
}
