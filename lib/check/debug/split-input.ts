import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Run } from '../../engines/engine.ts';
import { mapWriterOf, readPairs } from '../../engines/local/map-input.ts';
import { readChunks, readSplit } from '../../engines/local/read-split.ts';
import { readXml } from '../../engines/local/records/xml-records.ts';
import type { Task } from '../../engines/local/task.ts';
import { readsXml } from '../../hadoop/formats.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import { type Lengths, RecordFile } from './record-file.ts';
import type { TaskInput } from './task-input.ts';
import type { Trials } from './trial.ts';

// With either, a file's records are not its lines.
const FRAMING_PROPERTIES = ['textinputformat.record.delimiter', 'mapreduce.input.linerecordreader.line.maxlength'];

/** The input of a mapper that the engine fed from its splits. */
export async function splitInput(trials: Trials, { signal }: Run): Promise<TaskInput> {
  const { task, stdin } = trials.recording;
  const ranges = task.run.maps[task.id.number];
  return {
    records: await RecordFile.index(stdin, recordLengths(trials.taskWith()), signal),
    changes: {},
    async labelsOf(numbers) {
      const labels: string[] = [];
      let first = 0;
      for (const range of ranges) {
        if (labels.length === numbers.length) break;
        const count = range === ranges.at(-1) ? Infinity : await countRecords(trials, range);
        const within = numbers.map((number) => number - first).filter((number) => number >= 0 && number < count);
        const lines = within.length > 0 ? await linesOf(trials, range, within) : [];
        labels.push(...lines.map((line) => `${nameOf(task, range.path)}:${line}`));
        first += count;
      }
      return labels;
    },
  };
}

/** A record may hold line ends, or be binary, so each is measured as the engine writes it. */
async function* recordLengths(task: Task): Lengths {
  const writer = await mapWriterOf(task);
  const lengths: number[] = [];
  const add: typeof writer.add = (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    writer.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    lengths.push(writer.lines.length);
    writer.lines.length = 0;
  };
  for await (const count of readPairs(task, { add })) yield lengths.splice(0, count);
}

function nameOf({ run }: Task, path: string): string {
  const name = run.nameOf?.(path) ?? path;
  // An earlier step's output is in a temporary folder that is named after that step.
  return run.ownScripts && name === path && path.startsWith(run.workers.run.scratch)
    ? join(basename(dirname(path)), basename(path))
    : name;
}

/** How many records of its file come before a split, which are those of a split that ends where it starts. */
export async function recordsBefore(trials: Trials, { path, start }: FileRange): Promise<number> {
  return start === 0 ? 0 : countRecords(trials, { path, start: 0, length: start });
}

async function countRecords(trials: Trials, range: FileRange): Promise<number> {
  let total = 0;
  for await (const count of readPairs(trials.taskWith({ ranges: [range] }), { add() {} })) {
    trials.signal.throwIfAborted();
    total += count;
  }
  return total;
}

/** The lines of the file on which some records of a split start. In a file with no lines, it is their numbers. */
async function linesOf(trials: Trials, range: FileRange, numbers: number[]): Promise<number[]> {
  const { properties } = trials.recording.task.run.step;
  const whole = [{ path: range.path, start: 0, length: statSync(range.path).size }];
  const linesAt = (offsets: number[]): Promise<number[]> =>
    lineNumbers(trials.taskWith({ ranges: whole, step: { properties: {} } }), offsets);
  if (readsXml(properties)) return linesAt(await xmlOffsets(trials.taskWith({ ranges: [range] }), range, numbers));
  const before = await recordsBefore(trials, range);
  const inFile = numbers.map((number) => before + number);
  if (!FRAMING_PROPERTIES.some((name) => name in properties)) return inFile.map((number) => number + 1);
  return linesAt(await recordOffsets(trials.taskWith({ ranges: whole }), inFile));
}

async function recordOffsets(task: Task, numbers: number[]): Promise<number[]> {
  const offsets: number[] = [];
  let first = 0;
  for await (const { offset, bounds, count } of readSplit(task)) {
    while (numbers[offsets.length] < first + count)
      offsets.push(offset + bounds[2 * (numbers[offsets.length] - first)]);
    if (offsets.length === numbers.length) break;
    first += count;
  }
  return offsets;
}

async function lineNumbers(task: Task, offsets: number[]): Promise<number[]> {
  const lines = offsets.map(() => 0);
  for await (const { offset, bounds, count } of readSplit(task)) {
    if (offset > Math.max(...offsets)) break;
    for (const [at, wanted] of offsets.entries()) {
      for (let i = 0; i < count && offset + bounds[2 * i] <= wanted; i++) lines[at]++;
    }
  }
  return lines;
}

/** The XML reader gives no offsets, so each record is looked for after the one before it. */
async function xmlOffsets(task: Task, { path, start }: FileRange, numbers: number[]): Promise<number[]> {
  const chunks = readChunks(path, start)[Symbol.asyncIterator]();
  const offsets: number[] = [];
  let [ahead, position, number] = [Buffer.alloc(0), start, 0];
  const pass = (length: number): void => {
    [ahead, position] = [ahead.subarray(length), position + length];
  };
  for await (const records of readXml(task)) {
    for (const record of records) {
      while (!ahead.includes(record)) {
        const next = await chunks.next();
        if (next.done) return offsets;
        pass(Math.max(0, ahead.length - record.length));
        ahead = Buffer.concat([ahead, next.value]);
      }
      pass(ahead.indexOf(record));
      if (numbers.includes(number++)) offsets.push(position);
      pass(record.length);
    }
    if (offsets.length === numbers.length) break;
  }
  await chunks.return?.();
  return offsets;
}
