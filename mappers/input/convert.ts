// Map-only. Reads a list of files, a `conversionJob` a line, and writes each as UTF-8 with a record a line.
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { runConversionJob } from '../../lib/input/convert.ts';
import { describeError } from '../../lib/protocol/errors.ts';

const HELP = `Converts files that cannot be cut at line ends (UTF-16, quoted line breaks, Parquet) into ones that can.
Reads: one line a file, as mrpipe's cluster engines write them.
Writes: each file's records, one a line, in UTF-8.
It takes no options.
`;

async function* converted(): AsyncGenerator<Buffer> {
  for (const line of (await text(process.stdin)).split('\n')) if (line.trim() !== '') yield* runConversionJob(line);
}

if (process.argv.includes('--help') || process.argv.includes('-h')) {
  process.stdout.write(HELP);
} else {
  pipeline(converted, process.stdout).catch((error: unknown) => {
    console.error(`convert: ${describeError(error)}`);
    process.exitCode = 1;
  });
}
