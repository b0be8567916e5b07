/** How a script failed. */
export interface Symptom {
  /** As a clause, with the exit code or signal. */
  cause: string;
  /** The exit code, the signal, `timeout`, or else the cause. */
  ending: string;
  stderr: string;
}

const NAMES_AN_ERROR =
  /error|exception|fatal|panic|fail|abort|assert|invalid|illegal|cannot|can't|could not|unable to|not found|no such|terminate called| at \S+ line \d|^\S+: (line )?\d+: /i;
// Stack frames and quoted code are indented. The others are a warning, Node's last words, and our own scripts' place.
const IS_ASIDE = /^\s|^$|^\W*warn|^Node\.js v\d|^\S+: it was at /i;

/** The last line of stderr that names an error. */
export function errorIn(stderr: string): string | undefined {
  const lines = linesOf(stderr);
  // The line after a Python traceback names its exception, whatever that is called.
  return lines.findLast((line, at) => NAMES_AN_ERROR.test(line) || lines[at - 1]?.startsWith('Traceback (most recent'));
}

/**
 * Whether a script failed as it first did. Where no line names an error, the last may be the script's own word for one,
 * or only its log. Then it must recur only if `isEndingCommon`, as when the script ends so with no input too.
 */
export function isSameFailure(first: Symptom, again: Symptom, isEndingCommon: boolean): boolean {
  if (first.ending !== again.ending) return false;
  const [wanted, found] = [errorIn(first.stderr), errorIn(again.stderr)];
  if (wanted !== undefined || found !== undefined) return withoutNumbers(wanted) === withoutNumbers(found);
  const said = linesOf(first.stderr).map(withoutNumbers);
  const last = linesOf(again.stderr).map(withoutNumbers).at(-1);
  return isEndingCommon ? last === said.at(-1) : last === undefined || said.includes(last);
}

function linesOf(stderr: string): string[] {
  return stderr.split('\n').filter((line) => !IS_ASIDE.test(line));
}

/** Addresses and the names of temporary files change from run to run as well. */
export function withoutNumbers(line: string | undefined): string | undefined {
  return line?.replace(/\S*\/tmp\/\S*|0x[\da-f]+|-?\d+([.,]\d+)*/gi, '#');
}
