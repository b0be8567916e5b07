import { RecordReader, type Records } from '../base/lines.ts';
import { isSplittable } from '../codecs/hadoop.ts';
import {
  COMBINE_INPUT,
  inputFormatOf,
  mayReadSequences,
  N_LINE_INPUT,
  readsOnlySequences,
  SYNC_INTERVAL,
} from '../hadoop/formats.ts';
import { readChunks } from '../engines/local/read-split.ts';
import { integerOf, type Properties } from '../hadoop/properties.ts';
import {
  combineFiles,
  type FileRange,
  largestFirst,
  MAX_SPLIT_SIZE,
  splitFiles,
  splitSizeOf,
} from '../hadoop/splits.ts';
import type { StoredFile } from '../storage/storage.ts';

const BLOCK_SIZE = { cluster: 128 << 20, local: 32 << 20 };

/** What each map task would read on a cluster, or with `-jt local` in Hadoop's local mode. */
export async function planSplits(files: readonly StoredFile[], properties: Properties): Promise<FileRange[][]> {
  const format = inputFormatOf(properties);
  if (format === N_LINE_INPUT) {
    const lines = integerOf(properties, 'mapreduce.input.lineinputformat.linespermap', 1);
    const splits: FileRange[][] = [];
    for (const file of files) splits.push(await splitByLines(file, lines));
    return largestFirst(splits.flat()).map((split) => [split]);
  }
  const isLocalMode = properties['mapreduce.framework.name'] === 'local';
  const blockSize = integerOf(properties, 'fs.local.block.size', BLOCK_SIZE[isLocalMode ? 'local' : 'cluster']);
  // The formats for sequence files cut a file whatever its name.
  const cutsAll = mayReadSequences(properties);
  const splittable = files.map((file) => ({ ...file, splittable: cutsAll || isSplittable(file.path) }));
  if (format === COMBINE_INPUT) return combineFiles(splittable, integerOf(properties, MAX_SPLIT_SIZE, 0) || Infinity);
  const size = splitSizeOf(
    files.reduce((sum, file) => sum + file.size, 0),
    {
      maps: isLocalMode ? 1 : integerOf(properties, 'mapreduce.job.maps', 2),
      minSize: Math.max(
        integerOf(properties, 'mapreduce.input.fileinputformat.split.minsize', 1),
        readsOnlySequences(properties) ? SYNC_INTERVAL : 1,
      ),
      blockSize,
    },
  );
  return splitFiles(splittable, size).map((split) => [split]);
}

async function splitByLines({ path, size }: StoredFile, linesPerSplit: number): Promise<FileRange[]> {
  const reader = new RecordReader();
  const starts: number[] = [];
  let seen = 0;
  const note = ({ bounds, count, offset }: Records): void => {
    for (let i = 0; i < count; i++, seen++) {
      if (seen === 0 || (linesPerSplit > 0 && seen % linesPerSplit === 0)) starts.push(offset + bounds[2 * i]);
    }
  };
  for await (const chunk of readChunks(path, 0)) note(reader.push(chunk));
  note(reader.end());
  // A line that starts on a boundary goes to the earlier split, so each boundary is a byte before its line.
  return starts.map((line, index) => {
    const start = Math.max(0, line - 1);
    return { path, start, length: (starts[index + 1] ?? size) - 1 - start };
  });
}
