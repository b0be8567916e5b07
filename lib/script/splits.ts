import { createReadStream } from 'node:fs';
import split2 from 'split2';
import { Failure } from '../base/errors.ts';
import { CR, LF, lineTooLong, LONGEST_LINE } from '../base/lines.ts';
import type { Layout } from '../input/layout.ts';
import { readFile, readLines, readStream } from '../input/read.ts';
import type { Reading, RowBatch, Tally } from '../input/reading.ts';
import { sourceFinder, type Source } from '../protocol/sources.ts';
import { untagged } from '../protocol/tagged-lines.ts';
import { filesAt } from '../storage/local-files.ts';
import type { TaskContext } from './context.ts';
import { filesIn, pathIn } from './io.ts';
import type { Input } from './task.ts';

type Chunks = AsyncIterable<Buffer>;
type Described = Pick<Source<Layout>, 'name' | 'layout'>;

/** Some of a mapper's input, all from one file. */
type Split =
  /** A local file, or a range of one, for the mapper to open. */
  | ({ kind: 'file'; path: string; start: number; length?: number } & Described)
  /** Lines that an engine cut from a file. */
  | ({ kind: 'lines'; chunks: Chunks; start: number | null } & Described)
  /** A whole file on stdin, as it is stored. */
  | { kind: 'stream'; chunks: Chunks; start: 0; name: string };

/** Works out how the input arrives, which depends on who started the mapper. */
export function* splitsOf(dataset: string, { io, environment, args }: TaskContext): Generator<Split> {
  const { env } = io;
  const stdin = (): Chunks => asAsync(io.input(1 << 18));
  const sources = environment.sources()?.filter((source) => source.dataset === dataset);
  const find = sourceFinder(sources ?? []);
  const ranges = environment.ranges();
  const hadoopFile = env.mapreduce_map_input_file ?? env.map_input_file;

  if (ranges) {
    for (const range of ranges) {
      yield { kind: 'file', ...find(range.path), ...range, path: pathIn(io, range.path) };
    }
  } else if (environment.hasTaggedLines) {
    for (const { file, start, chunks } of untagged(io.input())) {
      yield { kind: 'lines', ...find(file), chunks: asAsync(chunks), start };
    }
  } else if (hadoopFile) {
    const start = Number(env.mapreduce_map_input_start ?? env.map_input_start ?? 0);
    yield { kind: 'lines', ...(sources ? find(hadoopFile) : { name: hadoopFile }), chunks: stdin(), start };
  } else {
    for (const argument of args.files.length > 0 ? args.files : ['-']) {
      if (argument === '-') yield { kind: 'stream', name: environment.inputName ?? 'stdin', chunks: stdin(), start: 0 };
      else for (const { path, name } of filesIn(io, argument, filesAt)) yield { kind: 'file', path, name, start: 0 };
    }
  }
}

// eslint-disable-next-line @typescript-eslint/require-await -- the readers also serve streams that do wait
async function* asAsync(chunks: Iterable<Buffer>): Chunks {
  yield* chunks;
}

/** The rows, or the plain lines, of one split of a job's input. */
export function batchesOf(
  split: Split,
  input: Input,
  reading: Omit<Reading, 'selection'>,
): AsyncIterable<RowBatch<unknown>> {
  if (input === 'lines') return linesOf(split, reading.tally);
  const rows = { ...reading, selection: input };
  if (split.kind === 'file') return readFile(split, rows);
  if (split.kind === 'stream') return readStream(split.chunks, split.name, rows);
  const { chunks, name, layout, start } = split;
  if (layout) return readLines(chunks, { name, layout, start }, rows);
  // A job submitted by hand gives no layout, but the first split has the header and can be sniffed.
  if (start === 0) return readStream(chunks, name, rows);
  throw new Failure(
    `this task has a later split of ${name}, so it cannot see the header. Submit the command that ` +
      'mrpipe explain --engine hadoop prints, or keep files whole with ' +
      '-D mapreduce.input.fileinputformat.split.minsize=9000000000000000.',
  );
}

function linesOf(split: Split, tally: Tally): AsyncIterable<RowBatch<string>> {
  const chunks = split.kind === 'file' ? createReadStream(split.path) : split.chunks;
  // An engine has already dropped the BOM.
  return plainLines(chunks, { name: split.name, atFileStart: split.kind !== 'lines' }, tally);
}

/** Lines as Hadoop frames them: LF, CRLF and CR each end one, and a BOM at the start of a file is dropped. */
async function* plainLines(
  chunks: AsyncIterable<Buffer>,
  { name, atFileStart }: { name: string; atFileStart: boolean },
  tally: Pick<Tally, 'lines' | 'rows'>,
): AsyncGenerator<RowBatch<string>> {
  let lines: string[] = [];
  // Gathering lines in split2's mapper spares each a trip through the stream.
  const splitter = split2(/\r\n?|\n/, (line: string) => void lines.push(line));
  const take = (): RowBatch<string> => {
    const batch = lines;
    lines = [];
    if (atFileStart && tally.lines === 0 && batch.length > 0) batch[0] = batch[0].replace(/^\uFEFF/, '');
    return {
      get line(): number {
        return tally.lines;
      },
      forEach(visit) {
        for (const line of batch) {
          tally.lines++;
          tally.rows++;
          visit(line);
        }
      },
    };
  };

  // split2 searches all of an unfinished line again with each chunk, so a long one is gathered here first.
  let unfinished: Buffer[] = [];
  let unfinishedLength = 0;
  let endedInCr = false;
  for await (const read of chunks) {
    const chunk: Buffer = endedInCr && read[0] === LF ? read.subarray(1) : read;
    endedInCr = chunk.at(-1) === CR;
    unfinished.push(Buffer.from(chunk));
    unfinishedLength += chunk.length;
    if (unfinishedLength > LONGEST_LINE) throw lineTooLong(`line ${tally.lines + 1} of ${name}`);
    if (!chunk.includes(LF) && !chunk.includes(CR)) continue;
    await new Promise((resolve) => splitter.write(Buffer.concat(unfinished), resolve));
    [unfinished, unfinishedLength] = [[], 0];
    yield take();
  }
  await new Promise<void>((resolve) => splitter.end(Buffer.concat(unfinished), resolve));
  if (atFileStart && tally.lines === 0 && lines[0] === '\uFEFF') return;
  yield take();
}
