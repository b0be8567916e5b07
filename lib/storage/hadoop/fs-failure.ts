import { Failure } from '../../base/errors.ts';

/** `2026-01-31 12:00:00,000 INFO mapreduce.Job: …`, or with the date as Hadoop 2 writes it. */
export const LOG_LINE = /^[\d/-]{8,10} \d\d:\d\d:\d\d(?:,\d+)? (TRACE|DEBUG|INFO|WARN|ERROR|FATAL) (?:\S+: )?(.*)$/;
export const STACK_LINE = /^\s+(at [\w.$/<>@-]+\(.*\)|\.\.\. \d+ more)$/;

const MISSING = /^\w+: `.*': No such file or directory(: `.*')?$/;

export function fsFailure(stderr: string): Failure {
  const said =
    complaintsIn(stderr.replace(/^Usage: hadoop fs[^]*/m, ''))
      .slice(0, 5)
      .join('\n  ') || 'it gave no reason.';
  return new Failure(`hadoop fs failed: ${said}${adviceOn(said)}`);
}

/** What a Hadoop command said, less its log and its stack traces. */
function complaintsIn(stderr: string): string[] {
  return stderr.split('\n').filter((line) => line.trim() !== '' && !LOG_LINE.test(line) && !STACK_LINE.test(line));
}

/** Whether a command failed only because some paths matched nothing. */
export function onlyMissing(stderr: string): boolean {
  // Start-up scripts and the JVM may add warnings of their own, which name no command.
  const faults = complaintsIn(stderr).filter((line) => /^-?[a-z]+: /.test(line));
  return faults.length > 0 && faults.every((line) => MISSING.test(line));
}

/** Whether Hadoop took a name with a colon, which only an object store can hold, for the start of a URI. */
export function isAboutColon(said: string): boolean {
  return /Relative path in absolute URI|Illegal character in scheme name/.test(said);
}

function adviceOn(said: string): string {
  if (isAboutColon(said))
    return '\nhadoop fs cannot reach a name with a colon. Rename it, or run Hadoop on a JDK of version 11 or later.';
  if (/Connection refused|UnknownHost|Incomplete HDFS URI/.test(said))
    return '\nCheck that the cluster is up, and that HADOOP_CONF_DIR holds its settings.';
  return /Permission denied/.test(said) ? '\nChoose an --output or a --staging folder that you may write.' : '';
}
