import { findJob, JOBS } from '../../lib/analyses/catalog.ts';
import type { Job } from '../../lib/job/job.ts';
import { describeOption, parseOptions } from '../../lib/base/options.ts';
import { parseCommand } from '../command-line.ts';
import { say } from '../progress.ts';
import { writeStdout } from '../stdout.ts';

export async function main(args: string[]): Promise<void> {
  const usage = 'mrpipe list [JOB|FAMILY...]\n\nLists the jobs, with their inputs, options and result columns.';
  const names = parseCommand(args, usage, {}).words;
  const jobs = names.length === 0 ? JOBS : (await Promise.all(names.map(jobsNamed))).flat();
  await writeStdout([jobs.map(describeJob).join('\n')]);
}

async function jobsNamed(name: string): Promise<Job[]> {
  const family = JOBS.filter((job) => job.name.startsWith(`${name}/`));
  if (family.length > 0) return family;
  const loaded = await findJob(name, say);
  return [(await loaded.build(parseOptions(loaded.job.options, {}), {}, 'auto')).job];
}

function describeJob(job: Job): string {
  const inputs = Object.entries(job.inputs).map(([name, input]) => {
    const optional = job.optional?.includes(name) ? ' (optional)' : '';
    return `${name}${optional}: ${input === 'lines' ? 'lines of text' : input.columns.join(', ')}`;
  });
  const options = Object.entries(job.options).map(([name, spec]) => describeOption(name, spec).join(': '));
  const sections = { inputs, options, columns: [Object.keys(job.columns).join(', ') || 'those of its rows'] };
  const rows = Object.entries(sections).flatMap(([title, lines]) =>
    lines.map((line, index) => `  ${(index === 0 ? title : '').padEnd(9)}${line}\n`),
  );
  return `${job.name}: ${job.summary}\n${rows.join('')}`;
}
