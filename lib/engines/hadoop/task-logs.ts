import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { keepEnds, linesOf } from '../../process/log.ts';
import type { Client } from '../../storage/hadoop/client-interface.ts';
import { LOG_LINE, STACK_LINE } from '../../storage/hadoop/fs-failure.ts';
import { splitIn, type Attempt } from './client-log.ts';

// Logs are gathered only once the application has ended, which is some seconds after its job.
const PAUSES_MS = [5000, 2000, 3000, 5000, 10_000];

/** Adds to a failed attempt what only its container's logs hold. Undefined if they cannot be had. */
export async function fetchAttempt(
  client: Client,
  applicationId: string,
  attempt: Attempt,
  signal: AbortSignal,
): Promise<Attempt | undefined> {
  for (const pauseMs of PAUSES_MS) {
    await pause(pauseMs, undefined, { signal });
    const words = ['yarn', 'logs', '-applicationId', applicationId, '-log_files', 'stderr', 'syslog'];
    const logs = client.start(words, { signal });
    const [found, stderr] = await Promise.all([
      attemptIn(linesOf(logs.stdout), attempt),
      text(logs.stderr),
      logs.ended,
    ]);
    if (found || /aggregation (is|was) (not enabled|disabled)|not found$/im.test(stderr)) return found;
  }
  return undefined;
}

/** Reads the output of `yarn logs`, where the application master's log says which container an attempt ran in. */
export async function attemptIn(
  lines: AsyncIterable<string> | Iterable<string>,
  attempt: Attempt,
): Promise<Attempt | undefined> {
  const containers = new Map<string, Pick<Attempt, 'stderr' | 'split'>>();
  const reports: string[] = [];
  let [wanted, container, section, inContents, inReport] = ['', '', '', false, false];
  for await (const line of lines) {
    if (!inContents) {
      container = /^Container: (\w+)/.exec(line)?.[1] ?? container;
      section = /^LogType: ?(\S+)/.exec(line)?.[1] ?? section;
      inContents = /^Log ?Contents:/.test(line);
      continue;
    }
    const logs = containers.get(container) ?? { stderr: [] };
    containers.set(container, logs);
    if (line.startsWith(`End of LogType:${section}`)) inContents = inReport = false;
    else if (section === 'stderr') {
      if (!/^(log4j:WARN|SLF4J:) /.test(line)) keepEnds(logs.stderr, line);
    } else {
      logs.split ??= splitIn(line);
      const [, assigned, to] = /Assigned container (\w+) to (\w+)$/.exec(line) ?? [];
      if (to === attempt.id) wanted = assigned;
      // A report runs on over the lines that have no time stamp.
      const report = line.split(`Diagnostics report from ${attempt.id}: `).at(1);
      inReport = report !== undefined || (inReport && !LOG_LINE.test(line));
      if (inReport && !STACK_LINE.test(line)) keepEnds(reports, report ?? line);
    }
  }
  const logs = containers.get(wanted);
  return logs && { ...attempt, ...logs, diagnostics: attempt.diagnostics.length > 0 ? attempt.diagnostics : reports };
}
