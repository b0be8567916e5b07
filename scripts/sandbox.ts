// What `hadoop`, `hdfs`, `yarn` and `mapred` run in a sandbox. Scripts call them in loops, so it loads little.
import { chunksOf, writeAll } from '../lib/base/descriptors.ts';
import { describeError, Failure } from '../lib/base/errors.ts';
import { withVisibleControls } from '../lib/base/text.ts';
import { runCommand } from '../lib/sandbox/commands.ts';
import { readSettings } from '../lib/sandbox/settings.ts';
import { interruptible } from './interruptible.ts';

const [home, program, ...args] = process.argv.slice(2);

function say(message: string): void {
  try {
    writeAll(2, `${withVisibleControls(message, '\n\t')}\n`);
  } catch {
    // A reader of stderr that goes away is no reason to abandon a job.
  }
}

try {
  process.exitCode = await runCommand(program, args, {
    settings: readSettings(home),
    stdin: () => chunksOf(0),
    write: (data) => writeAll(1, data),
    say,
    interruptible,
  });
} catch (error) {
  say(`${program}: ${describeError(error)}`);
  process.exitCode = error instanceof Failure ? error.exitCode : 1;
}
