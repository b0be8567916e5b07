import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Codec, CODECS } from '../../../codecs/codecs.ts';
import { DEFAULT_CODEC, OUTPUT_CODEC, outputCodecOf } from '../../../codecs/hadoop.ts';
import { type Header, SYNC_SIZE } from '../../../codecs/sequence/header.ts';
import { packerOf } from '../../../codecs/sequence/packing.ts';
import { readSequence } from '../../../codecs/sequence/reader.ts';
import { compressedBlocks, compressedRecords, RecordWriter } from '../../../codecs/sequence/writer.ts';
import {
  mismatchesOf,
  outputClassesOf,
  type PairType,
  sequenceCompressionOf,
  writableNamed,
} from '../../../hadoop/formats.ts';
import { integerOf, type Properties } from '../../../hadoop/properties.ts';
import { toStored } from '../../../hadoop/stored-writables.ts';
import { partPathOf } from '../dataflow.ts';
import { readChunks } from '../read-split.ts';
import { folderOf } from '../task-folder.ts';
import { type Task, TaskFault } from '../task.ts';
import type { PairSink } from './pairs.ts';
import { BUFFERED, finishPart, runBzip2, warnOfStoring } from './part-files.ts';

/** Writes a task's part file, as SequenceFileOutputFormat does. Its pairs are of the type `given`. */
export function sequencePart(task: Task, given: PairType): PairSink {
  const properties: Properties = task.run.step.properties;
  const declared = outputClassesOf(task.run.step);
  const header: Header = {
    type: [writableNamed(declared[0]) ?? given[0], writableNamed(declared[1]) ?? given[1]],
    compression: sequenceCompressionOf(properties),
    codecClass: properties[OUTPUT_CODEC]?.trim() ?? DEFAULT_CODEC,
    sync: randomBytes(SYNC_SIZE),
  };
  const codec = header.compression === 'NONE' ? undefined : outputCodecOf(properties);
  const fault = wrongClass(given, declared);
  // A sink cannot wait for a codec, so the pairs go to a plain file first.
  const plain = codec ? join(folderOf(task), 'part') : partPathOf(task);
  const writer = new RecordWriter({ ...header, compression: 'NONE' });
  let records = 0;
  mkdirSync(folderOf(task), { recursive: true });
  return {
    add(bytes, keyStart, keyEnd, valueStart, valueEnd) {
      if (fault) throw fault;
      writer.add(
        toStored(given[0], bytes.subarray(keyStart, keyEnd)),
        toStored(given[1], bytes.subarray(valueStart, valueEnd)),
      );
      records++;
      if (writer.bytes.length > BUFFERED) appendFileSync(plain, writer.bytes.take());
    },
    end: () =>
      finishPart(task, partPathOf(task), records, async () => {
        appendFileSync(plain, writer.bytes.take());
        if (codec) await compress(task, header, codec, plain);
      }),
  };
}

function wrongClass(given: PairType, declared: string[]): TaskFault | undefined {
  const wrong = mismatchesOf(given, declared);
  if (wrong.length === 0) return undefined;
  const [{ side, has, expected }] = wrong;
  const settings = wrong.map((each) => `-D mapreduce.job.output.${each.side}.class=${each.has}`);
  return new TaskFault({
    cause: `wrong ${side} class: the job declares ${expected} for its sequence files, and writes ${has}`,
    advice: `Add ${settings.join(' ')} before -input.`,
  });
}

async function compress(task: Task, header: Header, codec: Codec, plain: string): Promise<void> {
  const packEach = (await packerOf(codec)) ?? ((pieces: Buffer[]) => bzip2Each(task, pieces));
  const pack = (pieces: Buffer[]): Promise<Buffer[]> => (task.touch(), packEach(pieces));
  if (CODECS[codec].onlyStores) warnOfStoring(task, codec);
  const batches = readSequence({ name: plain, open: (offset) => readChunks(plain, offset) });
  const blockSize = integerOf(task.run.step.properties, 'io.seqfile.compress.blocksize', 1_000_000);
  const bytes =
    header.compression === 'BLOCK'
      ? compressedBlocks(header, batches, pack, blockSize)
      : compressedRecords(header, batches, pack);
  await pipeline(bytes, createWriteStream(partPathOf(task)));
}

async function bzip2Each(task: Task, pieces: Buffer[]): Promise<Buffer[]> {
  const folder = mkdtempSync(join(folderOf(task), 'bzip2-'));
  const names = pieces.map((_, index) => String(index));
  names.forEach((name, index) => writeFileSync(join(folder, name), pieces[index]));
  await runBzip2(task, names, { cwd: folder, stdio: 'ignore' });
  const packed = names.map((name) => readFileSync(join(folder, `${name}.bz2`)));
  rmSync(folder, { recursive: true });
  return packed;
}
