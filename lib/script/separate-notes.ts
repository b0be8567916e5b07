import { NOTE_PREFIX } from '../protocol/notes.ts';
import { STDIN, writeStdout } from './descriptors.ts';
import { LineReader } from './line-reader.ts';
import { Output } from './output.ts';

const HELP = `Usage: sift [--notes]

The mapper that parts a step's output from its notes on a cluster, where that output is to stay.
Reads (stdin):   a step's output
Writes (stdout): all but its notes

Options:
  --notes  write only the notes instead
  --help   show this
`;

export function siftNotes(args: string[]): void {
  if (args.includes('--help')) return writeStdout(HELP);
  const wantsNotes = args.includes('--notes');
  const [reader, output] = [new LineReader(STDIN), new Output()];
  for (let line; (line = reader.next()) !== undefined;) {
    if (line.startsWith(NOTE_PREFIX) === wantsNotes) output.write(`${line}\n`);
  }
  output.flush();
}
