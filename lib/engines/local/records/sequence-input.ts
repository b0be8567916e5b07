import { statSync } from 'node:fs';
import { Failure } from '../../../base/errors.ts';
import type { SequenceFile } from '../../../codecs/sequence/cursor.ts';
import { NotASequenceFile } from '../../../codecs/sequence/header.ts';
import { type Batch, headerOf, readSequence } from '../../../codecs/sequence/reader.ts';
import { AUTO_INPUT, inputFormatOf, type PairType, SEQUENCE_AS_TEXT_INPUT } from '../../../hadoop/formats.ts';
import { printedOf } from '../../../hadoop/writables.ts';
import { readChunks } from '../read-split.ts';
import { type Task, TaskFault } from '../task.ts';

const AS_TEXT: PairType = ['text', 'text'];

/** The type of the pairs in a map task's split. Undefined for a file that AutoInputFormat takes for text. */
export async function sequenceTypeOf(task: Task): Promise<PairType | undefined> {
  const format = inputFormatOf(task.run.step.properties);
  const file = fileOf(task);
  try {
    if (format === AUTO_INPUT && !(await startsAsOne(file))) return undefined;
    const { type } = await headerOf(file);
    return format === SEQUENCE_AS_TEXT_INPUT ? AS_TEXT : type;
  } catch (error) {
    throw unreadable(task, error);
  }
}

/** The pairs of a map task's split, of the type that `sequenceTypeOf` gives. */
export async function* readSequenceSplit(task: Task): AsyncIterable<Batch['pairs']> {
  const [split] = task.run.maps[task.id.number];
  const asText = inputFormatOf(task.run.step.properties) === SEQUENCE_AS_TEXT_INPUT;
  try {
    for await (const { type, pairs, position } of readSequence(fileOf(task), split)) {
      task.touch();
      task.bytesDone = Math.min(split.length, position - split.start);
      task.counts.addRecords('Map input records', pairs.length);
      yield asText ? pairs.map(([key, value]) => [printedOf(type[0], key), printedOf(type[1], value)]) : pairs;
    }
    if (statSync(split.path).size < split.start + split.length) throw new Failure('it was cut short during the run');
  } catch (error) {
    throw task.error ?? unreadable(task, error);
  }
  task.counts.engine.add('File Input Format Counters ', 'Bytes Read', split.length);
}

function fileOf({ run, id }: Task): SequenceFile {
  const [{ path }] = run.maps[id.number];
  return { name: run.nameOf?.(path) ?? path, open: (offset) => readChunks(path, offset) };
}

async function startsAsOne(file: SequenceFile): Promise<boolean> {
  for await (const chunk of file.open(0)) return chunk.toString('latin1', 0, 3) === 'SEQ';
  return false;
}

function unreadable({ run }: Task, error: unknown): unknown {
  if (!(error instanceof Failure)) return error;
  if (!(error instanceof NotASequenceFile)) return new TaskFault({ cause: error.message });
  const advice =
    inputFormatOf(run.step.properties) === AUTO_INPUT
      ? 'AutoInputFormat takes any file that starts with SEQ for one. For text, leave out -inputformat.'
      : 'For text, leave out -inputformat. For files of both kinds, make it AutoInputFormat.';
  return new TaskFault({ cause: error.message, advice });
}
