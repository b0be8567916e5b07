import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../lib/base/errors.ts';
import { isTaken } from '../../lib/base/files.ts';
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

Writes each mapper and reducer of your job as one executable file that needs only node, and prints their paths. If the job has data files, or packages with files of their own, it also writes an archive that must go with them. A chain also takes its options here, since they may decide its steps.`;

const OPTIONS = { output: textOption('DIR', 'where to write them (default JOB/dist)') };

export async function main(args: string[]): Promise<void> {
  const name = jobNameIn(args);
  const loaded = name === undefined ? undefined : await loadUserJob(name, say);
  // Hand-written scripts take their options only when they run.
  const own = loaded && !('steps' in loaded.job) ? loaded.job.options : {};
  const { options, texts, words } = parseCommand(args, USAGE, { ...inGroup('The job:', own), ...OPTIONS });
  if (!loaded || words.length !== 1)
    throw new UsageError("name one job's folder or file, as in mrpipe build ./my-job.");
  const { job, scriptsFolder, archive } = await loaded.build(parseOptions(own, texts), texts, 'built');

  const output = options.output ?? join(jobPathOf(words[0]).folder, 'dist');
  const files = scriptsOf(job).map((script) => `${script}.cjs`);
  for (const file of files) checkReplaceable(join(output, file));
  for (const file of files) writeScript(join(output, file), readFileSync(join(scriptsFolder, file), 'utf8'));
  if (archive !== undefined) {
    // Its name follows its content, so a file that has the name is this one.
    const name = basename(archive);
    if (!isTaken(join(output, name))) writeScript(join(output, name), readFileSync(archive), 0o644);
    files.push(name);
    say(
      `${name} holds the job's packages and data files. Keep it beside the scripts, and give it to Hadoop with -files.`,
    );
  }
  await writeStdout(files.map((file) => `${join(output, file)}\n`));
}
