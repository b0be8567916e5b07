import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { entriesIn } from '../../storage/hadoop/listing.ts';
import { encodedUri, isObjectStore, lastName, literal } from '../../storage/hadoop/paths.ts';
import { remove } from '../../storage/hadoop/publish.ts';
import { hadoopStorage } from '../../storage/hadoop/storage.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Staging } from '../cluster/staging.ts';
import type { Outcome, Run, Workload } from '../engine.ts';
import { localOutcome, notesIn } from '../local-outcome.ts';
import { DESTINATION_VARIABLE, NOTES_FILE_PREFIX, type OutputDuty } from './duties.ts';

/** One of a job's steps, with how its output reaches the launcher. Without a duty it is fetched whole. */
export interface Delivery {
  step: PlannedStep;
  duty?: OutputDuty;
}

// Fetching what is made of this much input is quicker than a JVM in each task.
const SMALL_INPUT = 8 << 20;

/** Has the last step write to the workload's destination, and keeps large outputs from being fetched for their notes. */
export function deliveriesOf(steps: PlannedStep[], { files, destination }: Workload, staging: Staging): Delivery[] {
  if (staging.isPasted || !isRemote(staging.folder)) return steps.map((step) => ({ step }));
  const isSmall = files.reduce((total, { size }) => total + size, 0) <= SMALL_INPUT;
  return steps.map((step): Delivery => {
    if (!step.isResult) return { step, duty: isSmall ? undefined : 'copy-notes' };
    if (destination === undefined) return { step };
    if (isObjectStore(destination)) {
      const env = { ...step.env, [DESTINATION_VARIABLE]: Buffer.from(destination).toString('base64url') };
      return { step: { ...step, env }, duty: 'write-part' };
    }
    // The launcher marks the folder, once the manifest is in it.
    const properties = { ...step.properties, 'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false' };
    return { step: { ...step, output: destination, properties }, duty: 'move-notes' };
  });
}

/** What the steps left. All that the launcher must read of it is fetched in one call. */
export async function clusterOutcome(
  deliveries: Delivery[],
  staging: Staging,
  run: Run,
): Promise<Omit<Outcome, 'seconds'>> {
  const { step: last, duty } = deliveries[deliveries.length - 1];
  if (!isRemote(staging.folder)) return localOutcome(deliveries.map(({ step }) => step));
  const areAside = ({ duty }: Delivery): boolean => duty === 'copy-notes' || duty === 'move-notes';
  const notesOf = ({ output }: PlannedStep): string => `${literal(output)}/${NOTES_FILE_PREFIX}*`;
  const local = mkdtempSync(join(run.scratch, 'fetched-'));
  const wanted = deliveries.map((each) => (areAside(each) ? notesOf(each.step) : literal(each.step.output)));
  // A step may have had nothing to note.
  await hadoopClient().collect(local, async (path) => {
    await fsShell(['-get', ...wanted, encodedUri(path)], { signal: run.signal, mayBeMissing: true });
  });
  const notesFiles = readdirSync(local).filter((name) => name.startsWith(NOTES_FILE_PREFIX));
  if (areAside(deliveries[0]) && notesFiles.length === 0) {
    throw new Failure(
      `the tasks' counts are missing from ${deliveries[0].step.output}. ` +
        "The job's output committer must keep the files that tasks add, as Hadoop's default one does.",
    );
  }
  const whole = deliveries.filter((each) => !areAside(each));
  const fetched = localOutcome(whole.map(({ step }) => ({ output: join(local, lastName(step.output)) })));

  return {
    async *notes() {
      yield* fetched.notes();
      yield* notesIn(notesFiles.map((name) => join(local, name)));
    },
    async deliver(folder) {
      if (duty === 'move-notes') await staging.removeWith([notesOf(last)]);
      else if (duty === 'write-part') await keepCommitted(fetched, folder, run);
      else await fetched.deliver(folder);
    },
  };
}

/** Each of the step's own parts names the part that its attempt wrote in `folder`, or is empty if it had no rows. */
async function keepCommitted(fetched: Outcome, folder: string, { scratch }: Run): Promise<void> {
  const local = join(mkdtempSync(join(scratch, 'committed-')), 'parts');
  mkdirSync(local);
  await fetched.deliver(local);
  const committed = new Set<string>();
  for (const part of readdirSync(local).map((name) => join(local, name))) {
    const [attempt] = readFileSync(part, 'utf8').split('/');
    if (attempt === '') continue;
    committed.add(attempt);
    rmSync(part);
  }
  const written = (await entriesIn(folder))?.map(({ path }) => lastName(path)) ?? [];
  const lost = [...committed].find((attempt) => !written.includes(attempt));
  if (lost) throw new Failure(`the part that ${lost} wrote is missing from ${folder}. Run the job again.`);
  await remove(written.filter((attempt) => !committed.has(attempt)).map((attempt) => `${folder}/${attempt}`));
  await hadoopStorage().upload(local, folder);
}
