import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import split2 from 'split2';
import { parseReport } from '../../hadoop/counters.ts';
import { mistake } from '../graph/faults.ts';
import type { PipeNode } from '../graph/nodes.ts';
import { badRow } from './faults.ts';
import type { Receiver, TaskServices } from './operator.ts';
import type { Place } from './place.ts';

const BATCH_LENGTH = 1 << 16;
const REPORTER = 'reporter:';
const LOG_LINES_KEPT = 10;

interface Program {
  child: ChildProcessWithoutNullStreams;
  /** Settles once the program has ended and all its lines are passed on. */
  ended: Promise<void>;
}

/** Sends lines through a program. It starts anew for each split, so that later verbs know the file. */
export function pipeStage(node: PipeNode, services: TaskServices, next: Receiver): Receiver {
  let program: Promise<Program> | undefined;
  let latest: Place;
  let batch = '';
  const send = async (isLast: boolean): Promise<void> => {
    const { child, ended } = await (program ??= start(node, services, latest.withoutLine(), next));
    const lines = batch;
    batch = '';
    const written = new Promise((resolve) => child.stdin.write(lines, resolve));
    if (!isLast) return void (await Promise.race([written, ended]));
    child.stdin.end();
    program = undefined;
    await ended;
  };
  return {
    push(row, place) {
      if (typeof row !== 'string' || /[\r\n]/.test(row)) {
        const advice = 'Make each row one line with map(), as JSON.stringify does.';
        throw badRow(node.site, `pipe() takes text with no line break. ${advice}`, row, place);
      }
      latest = place;
      batch += `${row}\n`;
      return batch.length < BATCH_LENGTH ? undefined : send(false);
    },
    drain: () => (program || batch !== '' ? send(true).then(next.drain) : next.drain()),
    end: next.end,
  };
}

/** The program runs in a folder that holds only its own files, so one that was not listed is missed on a laptop too. */
async function start(node: PipeNode, services: TaskServices, place: Place, next: Receiver): Promise<Program> {
  const { spawn } = await import('node:child_process');
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-pipe-'));
  services.copyFiles(node, folder);
  const child = spawn('/bin/sh', ['-c', node.command], { cwd: folder });
  const said: string[] = [];
  let leftInputUnread = false;
  child.stdin.on('error', () => (leftInputUnread = true));
  const closed = new Promise<string | number | null>((resolve, reject) =>
    child.on('error', reject).on('close', (code, signal) => resolve(signal ?? code)),
  );
  const logged = pipeline(child.stderr, split2(), async (lines: AsyncIterable<string>) => {
    for await (const line of lines) {
      const report = line.startsWith(REPORTER) ? parseReport(line.slice(REPORTER.length)) : undefined;
      if (report?.kind === 'counter') services.count(report.name, Number(report.amount));
      else if (report?.kind === 'status') services.status(report.text);
      else services.log(line);
      if (!report && said.push(line) > LOG_LINES_KEPT) said.shift();
    }
  });
  const passedOn = pipeline(child.stdout, split2(), async (lines: AsyncIterable<string>) => {
    for await (const line of lines) {
      const wait = next.push(line, place);
      if (wait) await wait;
    }
  });
  const ended = Promise.all([closed, logged, passedOn])
    .then(([ending]) => {
      if (ending !== 0 || leftInputUnread) throw mistake(node.site, describeEnding(node, ending, said));
    })
    .finally(() => {
      child.stdin.destroy();
      child.kill();
      rmSync(folder, { recursive: true, force: true });
    });
  // A failure is reported by the next write, or at the end.
  ended.catch(() => {});
  return { child, ended };
}

function describeEnding({ command }: PipeNode, ending: string | number | null, said: string[]): string {
  const program = `the program of pipe(${JSON.stringify(command)})`;
  if (ending === 0) return `${program} ended before it had read all its input. It must read to the end.`;
  const advice =
    ending === 1 && said.length === 0 && /\bgrep\b/.test(command)
      ? ' grep ends so when it finds nothing. Write: grep … || [ $? = 1 ]'
      : said.some((line) => /not found|no such file|can(no|')t open/i.test(line))
        ? " Check that it is installed where the task runs, and that `files` lists each file of the job's that it needs."
        : '';
  const how = typeof ending === 'string' ? `was killed by ${ending}` : `ended with exit code ${ending}`;
  return [`${program} ${how}.${advice}`, ...said.map((line) => `  ${line}`)].join('\n');
}
