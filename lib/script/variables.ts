import { messageOf } from '../base/errors.ts';
import { watchUnknownReads } from '../base/unknown-reads.ts';
import { decodeVariables, mayBeTheJobs } from '../protocol/user-variables.ts';

// A job may look up a variable for each of its rows.
const MOST_NAMES = 200;

const lacked = new Set<string>();

/** Sets the variables of `--env`, and starts to watch for others. A user's script calls it before any of their code. */
export function receiveVariables(): void {
  try {
    decodeVariables(process.env);
  } catch (error) {
    console.error(`mrpipe: ${messageOf(error)}`);
    process.exit(1);
  }
  watchUnknownReads(process.env, (name) => {
    if (lacked.size < MOST_NAMES && mayBeTheJobs(name)) lacked.add(name);
  });
}

/** The variables that this process has read while they were not set. */
export function lackedVariables(): string[] {
  return [...lacked];
}
