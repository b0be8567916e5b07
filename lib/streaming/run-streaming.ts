import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Counters } from '../hadoop/counters.ts';
import { SUCCESS_FILE } from '../protocol/folder-format.ts';
import { flagOf } from '../hadoop/properties.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { runStep } from '../engines/local/run-step.ts';
import type { Counts, Variation } from '../engines/local/step-run.ts';
import type { Workers } from '../engines/local/workers.ts';
import { planSplits } from './plan-splits.ts';
import { cacheShipped } from './shipped-files.ts';
import type { StreamingJob } from './streaming-job.ts';

/** Runs a streaming job on the local engine, with its output in `folder`, and gives its counters. */
export async function runStreaming(
  { step, files }: StreamingJob,
  workers: Workers,
  folder: string,
  variation?: Variation,
): Promise<Counters> {
  const { scratch, progress } = workers.run;
  const names = new Map(files.map(({ path, name }) => [path, name]));
  const counts = await runStep({ ...step, ...(await cacheShipped(step, scratch)), output: folder }, workers, {
    maps: (await planSplits(files, step.properties)).map((split) => [split]),
    ownScripts: false,
    nameOf: (path) => names.get(path) ?? path,
    variation,
    onProgress: (label, fraction) => progress.update(label, fraction),
  });
  checkUnchanged(files);
  if (flagOf(step.properties, 'mapreduce.fileoutputcommitter.marksuccessfuljobs', true)) {
    writeFileSync(join(folder, SUCCESS_FILE), '');
  }
  return countersOf(counts, step.reducers);
}

/** The counters in Hadoop's order, including those that it shows as 0. */
function countersOf({ engine, scripts }: Counts, reducers: number): Counters {
  const shuffled = [
    'Map output bytes',
    'Combine input records',
    'Combine output records',
    'Reduce input groups',
    'Reduce input records',
    'Reduce output records',
  ];
  const counters = new Counters();
  counters.add('Job Counters ', 'Launched map tasks', 0);
  for (const name of ['Map input records', 'Map output records', ...(reducers > 0 ? shuffled : [])]) {
    counters.add('Map-Reduce Framework', name, 0);
  }
  counters.addAll(scripts.sorted());
  counters.addAll(engine);
  return counters;
}
