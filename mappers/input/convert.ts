// Map-only. Reads a list of files, a `conversionJob` a line, and writes each as UTF-8 with a record a line.
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { runConversionJob } from '../../lib/input/convert.ts';
import { describeError } from '../../lib/protocol/errors.ts';

const HELP = `Converts files that cannot be cut at line ends (UTF-16, quoted line breaks, Parquet) into ones that can.
Reads: one line a file, as mrpipe's cluster engines write them.
Writes: each file's records, one a line, in UTF-8.
Given a file of such lines as its argument, map task N converts the Nth file instead.
`;

async function* converted(): AsyncGenerator<Buffer> {
  const stdin = await text(process.stdin);
  const list = process.argv.at(2);
  const jobs = (list === undefined ? stdin : readFileSync(list, 'utf8'))
    .split('\n')
    .filter((line) => line.trim() !== '');
  const task = list === undefined ? undefined : process.env.mapreduce_task_partition;
  for (const job of task === undefined ? jobs : jobs.slice(Number(task), Number(task) + 1))
    yield* runConversionJob(job);
}

if (process.argv.includes('--help') || process.argv.includes('-h')) {
  process.stdout.write(HELP);
} else {
  pipeline(converted, process.stdout).catch((error: unknown) => {
    console.error(`convert: ${describeError(error)}`);
    process.exitCode = 1;
  });
}
