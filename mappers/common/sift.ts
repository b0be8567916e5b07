import { chunksOf, writeAll } from '../../lib/base/descriptors.ts';
import { wholeLines } from '../../lib/base/lines.ts';
import { NOTE_PREFIX } from '../../lib/protocol/notes.ts';

const HELP = `Usage: sift [--notes]

The mapper that parts a step's output from its notes on a cluster, where that output is to stay.
Reads (stdin):   a step's output
Writes (stdout): all but its notes

Options:
  --notes  write only the notes instead
  --help   show this
`;

const [STDIN, STDOUT] = [0, 1];
const wantsNotes = process.argv.includes('--notes');

if (process.argv.includes('--help')) writeAll(STDOUT, HELP);
else {
  for (const chunk of wholeLines(chunksOf(STDIN))) {
    const lines = chunk.toString().split('\n');
    if (lines.at(-1) === '') lines.pop();
    const kept = lines.filter((line) => line.startsWith(NOTE_PREFIX) === wantsNotes);
    if (kept.length > 0) writeAll(STDOUT, `${kept.join('\n')}\n`);
  }
}
