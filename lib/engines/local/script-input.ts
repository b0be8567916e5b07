import type { Readable, Writable } from 'node:stream';
import { integerOf } from '../../hadoop/properties.ts';
import { type Task, TaskFault } from './task.ts';

// Hadoop writes through a buffer into a pipe, and ignores an error in its last flush.
const HADOOP_BUFFER = 128 << 10;
const PIPE_SIZE = 64 << 10;

/** Feeds a script, and judges as Hadoop would if that ends before it has read everything. */
export class ScriptInput {
  private total = 0;
  private unread = 0;

  async feed(task: Task, chunks: AsyncIterable<Buffer>, stdin: Writable): Promise<void> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += HADOOP_BUFFER) {
        task.touch();
        const piece = chunk.subarray(at, at + HADOOP_BUFFER);
        this.total += piece.length;
        // The next chunk may reuse this one's memory.
        if (await new Promise((resolve) => stdin.write(piece, resolve))) this.unread += piece.length;
      }
      if (this.unread > HADOOP_BUFFER + PIPE_SIZE) break;
    }
    stdin.destroy();
  }

  async countLeftover(leftover: Readable): Promise<void> {
    for await (const chunk of leftover) this.unread += (chunk as Buffer).length;
  }

  judge(task: Task, role: string, recordsEmitted: number): void {
    if (this.unread === 0) return;
    const enough = integerOf(task.run.step.properties, 'stream.minRecWrittenToEnableSkip_', Infinity);
    if (role === 'mapper' && recordsEmitted >= enough) return;
    const advice = 'Read stdin to its end, for example with `cat >/dev/null`.';
    if (this.total > HADOOP_BUFFER && this.unread > PIPE_SIZE + (this.total % HADOOP_BUFFER)) {
      throw new TaskFault({ cause: `the ${role} exited before reading all its input (broken pipe)`, advice });
    }
    task.run.workers.warn(
      `undrained ${role}`,
      `the ${role} exited before reading all its input. Hadoop allows that on small input, and fails the task on more than 128 KiB. ${advice}`,
    );
  }
}
