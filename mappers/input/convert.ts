// Map-only. Reads a list of files, a `conversionJob` a line, and writes each as UTF-8 with a record a line.
import { createWriteStream, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { runConversionJob } from '../../lib/input/convert.ts';
import { describeError } from '../../lib/base/errors.ts';
import { TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';

const HELP = `Converts files that cannot be cut at line ends (UTF-16, quoted line breaks, Parquet) into ones that can.
Reads: one line a file, as mrpipe's cluster engines write them.
Writes: each file's records, one a line, in UTF-8.
Given a file of such lines as its argument, map task N converts the Nth file instead.
`;

async function* output(argument: string | undefined): AsyncGenerator<Buffer | string> {
  if (argument === '--help' || argument === '-h') {
    yield HELP;
    return;
  }
  for (const job of await jobsOfThisTask(argument)) {
    const lines = runConversionJob(job);
    yield* process.env[TASK_VARIABLES.taggedLines] ? tagged(lines, job.slice(0, job.indexOf('\t') + 1)) : lines;
  }
}

async function jobsOfThisTask(list: string | undefined): Promise<string[]> {
  const stdin = await text(process.stdin);
  const lines = (list === undefined ? stdin : readFileSync(list, 'utf8')).split('\n');
  const jobs = lines.filter((line) => line.trim() !== '');
  const task = list === undefined ? undefined : process.env.mapreduce_task_partition;
  return task === undefined ? jobs : jobs.slice(Number(task), Number(task) + 1);
}

// Spark and Hive put all tasks' lines in one table, so each line is tagged with its file. A chunk is whole lines.
async function* tagged(chunks: AsyncIterable<Buffer>, tag: string): AsyncGenerator<string> {
  for await (const chunk of chunks) yield chunk.toString().replace(/[^\n]*\n/g, (line) => tag + line);
}

// A built script's process.stdout is redirected to stderr, so this writes to descriptor 1 itself.
pipeline(output(process.argv.at(2)), createWriteStream('', { fd: 1 })).catch((error: unknown) => {
  console.error(`convert: ${describeError(error)}`);
  process.exitCode = 1;
});
