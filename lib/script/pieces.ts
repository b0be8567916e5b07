import { readFileSync } from 'node:fs';
import type { FileRange } from '../hadoop/splits.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import { filesAt } from '../storage/local-files.ts';
import { chunksOf, STDIN } from './descriptors.ts';
import { givenSources, sourceFinder, type Source } from './sources.ts';
import { untagged } from '../protocol/tagged-lines.ts';

type Chunks = AsyncIterable<Buffer>;
type Described = Pick<Source, 'name' | 'layout'>;

/** Some of a mapper's input, all from one file. */
export type Piece =
  /** A local file, or a range of one, for the mapper to open. */
  | ({ kind: 'file'; path: string; start: number; length?: number } & Described)
  /** Lines that an engine cut from a file. */
  | ({ kind: 'lines'; chunks: Chunks; start: number | null } & Described)
  /** A whole file on stdin, as it is stored. */
  | { kind: 'stream'; chunks: Chunks; start: 0; name: string };

/** Works out how the input arrives, which depends on who started the mapper. */
export function* piecesOf(dataset: string, fileArguments: string[]): Generator<Piece> {
  const { env } = process;
  const sources = givenSources()?.filter((source) => source.dataset === dataset);
  const find = sourceFinder(sources ?? []);
  const ranges = env[TASK_VARIABLES.ranges];
  const hadoopFile = env.mapreduce_map_input_file ?? env.map_input_file;

  if (ranges) {
    for (const range of JSON.parse(readFileSync(ranges, 'utf8')) as FileRange[]) {
      yield { kind: 'file', ...find(range.path), ...range };
    }
  } else if (env[TASK_VARIABLES.taggedLines]) {
    for (const { file, start, chunks } of untagged(chunksOf(STDIN))) {
      yield { kind: 'lines', ...find(file), chunks: asAsync(chunks), start };
    }
  } else if (hadoopFile) {
    const start = Number(env.mapreduce_map_input_start ?? env.map_input_start ?? 0);
    yield { kind: 'lines', ...(sources ? find(hadoopFile) : { name: hadoopFile }), chunks: stdin(), start };
  } else {
    for (const argument of fileArguments.length > 0 ? fileArguments : ['-']) {
      if (argument === '-')
        yield { kind: 'stream', name: env[TASK_VARIABLES.inputName] ?? 'stdin', chunks: stdin(), start: 0 };
      else for (const { path, name } of filesAt(argument)) yield { kind: 'file', path, name, start: 0 };
    }
  }
}

function stdin(): Chunks {
  return asAsync(chunksOf(STDIN, 1 << 18));
}

// eslint-disable-next-line @typescript-eslint/require-await -- the readers also serve streams that do wait
async function* asAsync(chunks: Iterable<Buffer>): Chunks {
  yield* chunks;
}
