import { join } from 'node:path';
import { Readable } from 'node:stream';
import split2 from 'split2';
import { isHidden } from '../../protocol/folder-format.ts';
import { parseNote, type Note } from '../../protocol/notes.ts';
import { fsShell, inBatches } from '../../storage/hadoop/fs-shell.ts';
import { list, type Entry } from '../../storage/hadoop/listing.ts';
import { lastName, literal, pathPart } from '../../storage/hadoop/paths.ts';
import { readInTurn } from '../../storage/hadoop/storage.ts';
import { packageRoot } from '../../base/package-root.ts';
import { isRemote } from '../../storage/storage.ts';
import { fetchFolders } from '../cluster/site.ts';
import type { Outcome } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { CLASSES, type HadoopStep } from './flags.ts';
import type { Submission } from './submission.ts';
import { submit, type Session } from './submit.ts';

// Fetching this much is quicker than one more application.
const SMALL_BYTES = 64 << 20;

/** The step that separates data from notes on the cluster. Prepare it before staging, so that its script is staged too. */
export function noteFilterStep(submission: Submission): HadoopStep {
  return submission.prepare({
    name: 'sift',
    inputs: [],
    output: '',
    mapper: [submission.node, 'sift.cjs'],
    keyFields: 1,
    reducers: 0,
    files: [{ path: join(packageRoot, 'dist/mappers/common/sift.cjs'), name: 'sift.cjs' }],
    archives: [],
    env: {},
    properties: {
      'stream.map.output': 'keyonlytext',
      'mapreduce.input.fileinputformat.split.minsize': `${Number.MAX_SAFE_INTEGER}`,
    },
  });
}

/** What the steps left on the cluster. With `inputsAreLocal`, small outputs are fetched; others are filtered there. */
export async function clusterOutcome(session: Session, filter: HadoopStep, inputsAreLocal: boolean): Promise<Outcome> {
  const { outputs, staging } = session.submission;
  const last = outputs[outputs.length - 1];
  if (!isRemote(last)) return localOutcome(outputs.map((output) => ({ output })));
  const { signal } = session.run;
  const partsOf = async (folders: string[]): Promise<Entry[]> =>
    (await list([], folders.map(literal), signal)).filter(({ path }) => !isHidden(lastName(path)));

  const parts = await partsOf(outputs);
  if (inputsAreLocal && parts.reduce((total, { size }) => total + size, 0) <= SMALL_BYTES)
    return fetched(outputs, session);

  return {
    async *notes(): AsyncGenerator<Note> {
      const output = `${staging.folder}/notes`;
      const mapper = [...(filter.mapper ?? []), '--notes'];
      await submit({ ...filter, inputs: outputs, output, mapper }, 'gathering the counts', session);
      const written = (await partsOf([output])).filter(({ size }) => size > 0).map(({ path }) => path);
      const lines = Readable.from(readInTurn(written), { objectMode: false }).compose(
        split2('\n'),
      ) as AsyncIterable<string>;
      for await (const line of lines) yield parseNote(line).note;
    },

    async deliver(folder) {
      if (!isRemote(folder)) return (await fetched([last], session)).deliver(folder);
      await submit(deliveryStep(filter, last, folder), 'writing the result', session);
      // MultipleTextOutputFormat makes no file for a part with no rows.
      const made = new Set((await partsOf([folder])).map(({ path }) => lastName(path)));
      const names = parts
        .filter(({ path }) => pathPart(path).startsWith(`${pathPart(last)}/`))
        .map(({ path }) => lastName(path));
      const empty = names.filter((name) => !made.has(name)).map((name) => literal(`${folder}/${name}`));
      for (const batch of inBatches(empty)) await fsShell(['-touchz', ...batch], { signal });
    },
  };
}

/** Map tasks are numbered by size, so each names its output after the part that it read, whole and in order. */
function deliveryStep(filter: HadoopStep, input: string, output: string): HadoopStep {
  return {
    ...filter,
    inputs: [input],
    output,
    outputFormat: `${CLASSES}.MultipleTextOutputFormat`,
    properties: {
      ...filter.properties,
      'mapred.outputformat.numOfTrailingLegs': '1',
      // The launcher marks the folder, once the manifest is in it.
      'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false',
    },
  };
}

async function fetched(folders: string[], { run }: Session): Promise<Outcome> {
  return localOutcome((await fetchFolders(folders, run)).map((output) => ({ output })));
}
