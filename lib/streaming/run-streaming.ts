import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Failure } from '../base/errors.ts';
import type { Run } from '../engines/engine.ts';
import type { FileRange } from '../hadoop/splits.ts';
import { writeFolder } from '../storage/write-folder.ts';
import { Counters } from '../hadoop/counters.ts';
import { SUCCESS_FILE } from '../protocol/folder-format.ts';
import { flagOf } from '../hadoop/properties.ts';
import { checkUnchanged } from '../storage/local-files.ts';
import { runStep } from '../engines/local/run-step.ts';
import type { Counts, Variation } from '../engines/local/step-run.ts';
import { defaultParallel } from '../process/limits.ts';
import { Workers } from '../engines/local/workers.ts';
import { withAdvice } from './advice.ts';
import { planSplits } from './plan-splits.ts';
import { cacheShipped, linkShipped } from './shipped-files.ts';
import type { StreamingJob } from './streaming-job.ts';

/** Runs a streaming job on the local engine, and makes its output folder appear once that is complete. */
export function publishStreaming(job: StreamingJob, run: Run): Promise<Counters> {
  const { output, inputs } = job.step;
  return writeFolder(output, { overwrite: false, inputs }, (draft) => {
    const addresses = { ...job.step.addresses, [draft]: job.output.to(`../${basename(draft)}`).address };
    return runStreaming({ ...job, step: { ...job.step, addresses } }, new Workers(run, defaultParallel()), draft);
  });
}

/** Runs a streaming job with its output in `folder`, and gives its counters. Only `mrpipe shake` varies it. */
export async function runStreaming(
  { step, files }: Pick<StreamingJob, 'step' | 'files'>,
  workers: Workers,
  folder: string,
  varied?: { variation?: Variation; maps: FileRange[][] },
): Promise<Counters> {
  const { scratch, progress } = workers.run;
  const names = new Map(files.map(({ path, name }) => [path, name]));
  const shipped = await cacheShipped(step, scratch);
  if (step.workingFolder) workers.run.defer(linkShipped(shipped, step.workingFolder));
  const counts = await runStep({ ...step, ...shipped, output: folder }, workers, {
    maps: varied?.maps ?? (await planSplits(files, step.properties)),
    ownScripts: false,
    nameOf: (path) => names.get(path) ?? path,
    variation: varied?.variation,
    onProgress: (label, fraction) => progress.update(label, fraction),
  }).catch((error: unknown) => {
    throw withAdvice(error, { ...step, archives: shipped.archives });
  });
  checkUnchanged(files);
  if (step.reducers > 0) checkShuffled(counts);
  if (flagOf(step.properties, 'mapreduce.fileoutputcommitter.marksuccessfuljobs', true)) {
    writeFileSync(join(folder, SUCCESS_FILE), '');
  }
  return countersOf(counts, step.reducers);
}

function checkShuffled({ engine }: Counts): void {
  // A job may be allowed to lose some reducers, and their records with them.
  if (engine.groups.get('Job Counters ')?.has('Failed reduce tasks')) return;
  const count = (name: string): bigint => engine.groups.get('Map-Reduce Framework')?.get(`${name} records`) ?? 0n;
  const [sent, read] = [count('Map output') - count('Combine input') + count('Combine output'), count('Reduce input')];
  if (sent !== read) {
    throw new Failure(
      `the mappers sent ${sent} records, and the reducers got ${read}. Check the sort program on the PATH.`,
    );
  }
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
