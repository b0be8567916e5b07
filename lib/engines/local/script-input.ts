import type { Readable, Writable } from 'node:stream';
import { integerOf } from '../../hadoop/properties.ts';
import { type NamedPipes, PIPE_SIZE } from './named-pipes.ts';
import { piecesOf } from './pieces.ts';
import { type Task, TaskFault } from './task.ts';

// Hadoop writes through a buffer into a pipe, and ignores an error in its last flush.
const HADOOP_BUFFER = 128 << 10;

/** The fault of a script that succeeded, but left more input unread than Hadoop allows. */
export class BrokenPipe extends TaskFault {}

/** Feeds a script. If the script exits before it has read everything, this fails the task only where Hadoop would. */
export class ScriptInput {
  private total = 0;
  private unread = 0;

  async feed(task: Task, chunks: AsyncIterable<Buffer>, stdin: Writable, pipes?: NamedPipes): Promise<void> {
    const way = pipes && task.run.variation?.chunks;
    for await (const chunk of way ? piecesOf(chunks, way) : chunks) {
      // Two pieces that wait in the pipe together would be read as one.
      if (way && this.total > 0) await pipes.emptied();
      for (let at = 0; at < chunk.length; at += HADOOP_BUFFER) {
        task.touch();
        const block = chunk.subarray(at, at + HADOOP_BUFFER);
        this.total += block.length;
        // Each write is awaited, since the next chunk may reuse this one's memory.
        if (await new Promise((resolve) => stdin.write(block, resolve))) this.unread += block.length;
      }
      if (this.unread > HADOOP_BUFFER + PIPE_SIZE) break;
    }
    stdin.destroy();
  }

  async countLeftover(leftover: Readable): Promise<void> {
    for await (const chunk of leftover) this.unread += (chunk as Buffer).length;
  }

  checkDrained(task: Task, role: string, recordsEmitted: number): void {
    if (this.unread === 0) return;
    const enough = integerOf(task.run.step.properties, 'stream.minRecWrittenToEnableSkip_', Infinity);
    if (role === 'mapper' && recordsEmitted >= enough) return;
    const advice = 'Read stdin to its end, for example with `cat >/dev/null`.';
    if (this.total > HADOOP_BUFFER && this.unread > PIPE_SIZE + (this.total % HADOOP_BUFFER)) {
      throw new BrokenPipe({ cause: `the ${role} exited before reading all its input (broken pipe)`, advice });
    }
    task.run.workers.warn(
      `undrained ${role}`,
      `the ${role} exited before reading all its input. Hadoop allows that on small input, and fails the task on more than 128 KiB. ${advice}`,
    );
  }
}
