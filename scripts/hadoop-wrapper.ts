import { writeAll } from '../lib/base/descriptors.ts';
import { describeError } from '../lib/base/errors.ts';
import { INPUT_DUTIES, OUTPUT_DUTIES, type Duty } from '../lib/engines/hadoop/duties.ts';
import { runWrapped } from '../lib/engines/hadoop/wrapper.ts';

const DUTIES: readonly string[] = [...INPUT_DUTIES, ...OUTPUT_DUTIES];
const HELP = `Usage: wrapper DUTY[+DUTY] COMMAND...

Runs a job's script in a Hadoop task, and moves files for it with hadoop fs. With choose, it runs the mapper of the
task's own file in place of COMMAND. The Hadoop engine adds it to a step.
Reads (stdin):   the script's input, or a list of files to fetch for it
Writes (stdout): the script's output, less what goes to the cluster as a file

Duties: ${DUTIES.join(', ')}
`;

const [STDOUT, STDERR] = [1, 2];
const [words = '', ...command] = process.argv.slice(2);
const duties = words.split('+');

if (words === '--help') writeAll(STDOUT, HELP);
else if (command.length === 0 || !duties.every((duty) => DUTIES.includes(duty))) {
  writeAll(STDERR, HELP);
  process.exitCode = 2;
} else {
  // Input that a failed script left unread would keep this process waiting.
  runWrapped(duties as Duty[], command).then(
    (code) => process.exit(code),
    (error: unknown) => {
      writeAll(STDERR, `mrpipe: ${describeError(error)}\n`);
      process.exit(1);
    },
  );
}
