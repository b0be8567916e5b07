import { overridesFor } from '../input/columns/overrides.ts';
import { selectionOf } from '../input/dataset.ts';
import { localFiles } from '../input/folders/files.ts';
import { refuseTables, withoutLeftovers } from '../input/folders/screen.ts';
import type { Sniffer } from '../input/format.ts';
import { snifferOf } from '../input/formats.ts';
import type { Layout } from '../input/layout.ts';
import { PLAIN_LINES } from '../input/lines/format.ts';
import { readFile, readLines, readStream } from '../input/read.ts';
import type { InputOverrides, Reading, RowBatch } from '../input/reading.ts';
import { sourceFinder, type Source } from '../protocol/sources.ts';
import { untagged } from '../protocol/tagged-lines.ts';
import { filesAt } from '../storage/local-files.ts';
import type { StoredFile } from '../storage/storage.ts';
import type { TaskContext } from './context.ts';
import { filesIn, pathIn, type TaskIo } from './io.ts';
import { readSubmitted } from './submitted-split.ts';
import type { Input } from './task.ts';

type Chunks = AsyncIterable<Buffer>;
type Described = Pick<Source<Layout>, 'name' | 'layout'>;

/** Some of a mapper's input, all from one file. */
type Split =
  /** A local file, or a range of one, for the mapper to open. */
  | ({ kind: 'file'; path: string; start: number; length?: number; check?: () => Promise<void> } & Described)
  /** Lines that an engine cut from a file. */
  | ({ kind: 'lines'; chunks: Chunks; start: number | null; env?: TaskIo['env'] } & Described)
  /** A whole file on stdin, as it is stored. */
  | { kind: 'stream'; chunks: Chunks; start: 0; name: string };

/** How a script sniffs one of its job's inputs, where no launcher has. */
interface Sniffing {
  overrides: InputOverrides;
  sniff: Sniffer;
}

export function sniffingOf(dataset: string, { job, overrides: given }: TaskContext): Sniffing {
  const overrides = overridesFor(dataset, job.inputs, given);
  return { overrides, sniff: snifferOf(localFiles, { selection: selectionOf(job.inputs[dataset]), overrides }) };
}

/** The files at some paths that a person gave a script. It checks them as the launcher would, unless that has. */
export function filesNamed(
  paths: readonly string[],
  { io, environment, reporter }: TaskContext,
): (StoredFile & { check?: () => Promise<void> })[] {
  const found = paths.flatMap((path) => filesIn(io, path, filesAt));
  if (environment.rules || (found.length === 1 && found[0].name === paths[0])) return found;
  const files = withoutLeftovers(found, (message) => reporter.say(message));
  return files.map((file, index) =>
    index === 0 ? { ...file, check: () => refuseTables(files, [], localFiles) } : file,
  );
}

export function* splitsOf(dataset: string, context: TaskContext): Generator<Split & Sniffing> {
  const sniffing = sniffingOf(dataset, context);
  for (const split of arrivals(dataset, context)) yield { ...split, ...sniffing };
}

/** Works out how the input arrives, which depends on who started the mapper. */
function* arrivals(dataset: string, context: TaskContext): Generator<Split> {
  const { io, environment, args } = context;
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
    yield { kind: 'lines', ...(sources ? find(hadoopFile) : { name: hadoopFile }), chunks: stdin(), start, env };
  } else {
    const paths = args.files.filter((argument) => argument !== '-');
    if (paths.length < args.files.length || paths.length === 0) {
      yield { kind: 'stream', name: environment.inputName ?? 'stdin', chunks: stdin(), start: 0 };
    }
    for (const { path, name, check } of filesNamed(paths, context)) yield { kind: 'file', path, name, start: 0, check };
  }
}

// eslint-disable-next-line @typescript-eslint/require-await -- the readers also serve streams that do wait
async function* asAsync(chunks: Iterable<Buffer>): Chunks {
  yield* chunks;
}

/** The rows, or the plain lines, of one split of a job's input. */
export async function* batchesOf(
  split: Split & Sniffing,
  input: Input,
  reading: Omit<Reading, 'selection'>,
): AsyncGenerator<RowBatch<unknown>> {
  if (split.kind === 'file') await split.check?.();
  yield* readerOf(split, input, { ...reading, selection: selectionOf(input), overrides: split.overrides });
}

function readerOf(split: Split, input: Input, rows: Reading): AsyncIterable<RowBatch<unknown>> {
  if (split.kind === 'file') return readFile(split, rows);
  if (split.kind === 'stream') return readStream(split.chunks, split.name, rows);
  const { chunks, name, layout, start, env = {} } = split;
  if (layout) return readLines(chunks, { name, layout, start }, rows);
  if (input === 'lines')
    return readLines(
      chunks,
      {
        name,
        layout: { ...PLAIN_LINES, encoding: rows.overrides.encoding ?? 'utf-8', comment: rows.overrides.comment },
        start,
      },
      rows,
    );
  return readSubmitted({ name, start: start ?? 0, chunks, env }, rows);
}
