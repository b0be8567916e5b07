import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Workers } from '../../lib/engines/local/workers.ts';
import { withRun } from '../../lib/engines/scratch.ts';
import { parseFlags } from '../../lib/streaming/command-line.ts';
import { runStreaming } from '../../lib/streaming/run-streaming.ts';
import { streamingJobOf } from '../../lib/streaming/streaming-job.ts';
import { Failure } from '../../lib/base/errors.ts';
import { folderWith } from '../support/run.ts';

export const KEY_FIELDS = ['-partitioner', 'org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner'];
export const COMPARATOR =
  'mapreduce.job.output.key.comparator.class=org.apache.hadoop.mapred.lib.KeyFieldBasedComparator';
export const SUM = `awk -F '\t' 'NR>1&&$1!=k{print k FS n;n=0}{k=$1;n+=$2}END{if(NR)print k FS n}'`;

/**
 * Runs a streaming job on real processes, in a new folder that holds `files`. `set` are its -D settings, `first` its
 * other generic options, and any other field is the flag of that name. It spares each test the command's own start.
 */
export async function stream({ files = { in: 'x\n' }, set = [], first = [], last = [], ...named }) {
  const flags = Object.entries({ input: 'in', output: 'out', mapper: 'cat', ...named }).filter(
    ([, value]) => value !== null,
  );
  const generic = ['mapreduce.job.maps=1', 'mapreduce.map.maxattempts=1', ...set].flatMap((setting) => ['-D', setting]);
  const args = [...generic, ...first, ...flags.flatMap(([name, value]) => [`-${name}`, String(value)]), ...last];
  const [folder, before] = [folderWith(files), process.cwd()];
  const said = [];
  const progress = { update() {}, say: (message) => said.push(message) };
  let status = 0;
  process.chdir(folder);
  try {
    const job = await streamingJobOf(parseFlags(args, progress.say), progress.say);
    const counters = await withRun({ signal: new AbortController().signal, progress }, (run) =>
      runStreaming(job, new Workers(run, 2), job.step.output),
    );
    said.push(counters.format());
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    status = error.exitCode;
    said.push(error.message);
  } finally {
    process.chdir(before);
  }
  const out = join(folder, 'out');
  const names = status === 0 && existsSync(out) ? readdirSync(out).sort() : [];
  const parts = names.filter((name) => name.startsWith('part-')).map((name) => readFileSync(join(out, name), 'latin1'));
  return { status, names, parts, said: said.join('\n') };
}
