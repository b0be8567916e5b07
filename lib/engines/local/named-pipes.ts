import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, readSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../base/errors.ts';
import type { Task } from './task.ts';

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
const WAKE_MS = 25;
const LONGEST_PAUSE_MS = 16;

export const PIPE_SIZE = 64 << 10;
export const HAS_NAMED_PIPES = process.platform === 'linux';

/** A script's three standard streams. */
export interface NamedPipes {
  /** Close these once the script has them. */
  childEnds: number[];
  stdin: Socket;
  stdout: Socket;
  stderr: Socket;
  /** Waits until the script has read all that was written to it, or has ended. */
  emptied(): Promise<void>;
  /** Once the script has ended, this gives what it left unread. */
  leftover(): Socket;
  close(): void;
}

/**
 * Node gives a child sockets, which Linux will not open as /dev/stdin or /dev/stderr, as many scripts do. Hadoop gives
 * real pipes. Undefined where named pipes are not needed or cannot be made.
 */
export function openNamedPipes(task: Task): NamedPipes | undefined {
  if (!HAS_NAMED_PIPES) return undefined;
  const paths = ['in', 'out', 'err'].map((name) => join(task.run.folder, `std${name}-${task.id.slot}`));
  if (!existsSync(paths[2]) && spawnSync('mkfifo', paths).status !== 0) return undefined;
  const readers = paths.map((path) => openSync(path, O_RDONLY | O_NONBLOCK));
  const writers = paths.map((path) => openSync(path, O_WRONLY | O_NONBLOCK));
  let spare: number | undefined = openSync(paths[0], O_RDONLY | O_NONBLOCK);
  const reading = (fd: number | undefined): Socket => new Socket({ fd, readable: true, writable: false });
  const stdin = new Socket({ fd: writers[0], readable: false, writable: true });
  // Opening /dev/stdin blocks until the pipe has a writer, so one is opened now and then after the input has ended.
  const wake = setInterval(() => stdin.destroyed && wakeReaders(paths[0]), WAKE_MS);
  return {
    childEnds: [readers[0], writers[1], writers[2]],
    stdin,
    stdout: reading(readers[1]),
    stderr: reading(readers[2]),
    // Node cannot ask how much a pipe holds, so this takes out whatever is there and puts it back.
    async emptied() {
      for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
        await sleep(pause);
        const waiting = spare === undefined || task.error ? undefined : takeFrom(spare);
        if (!waiting) return;
        await new Promise((resolve) => stdin.write(waiting, resolve));
      }
    },
    leftover() {
      const socket = reading(spare);
      spare = undefined;
      return socket;
    },
    close() {
      clearInterval(wake);
      if (spare !== undefined) closeSync(spare);
      // A process that is still dying could keep old input in them for the next task.
      if (task.error) paths.forEach((path) => rmSync(path, { force: true }));
    },
  };
}

function takeFrom(pipe: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(PIPE_SIZE);
  try {
    const length = readSync(pipe, bytes);
    return length > 0 ? bytes.subarray(0, length) : undefined;
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

function wakeReaders(path: string): void {
  try {
    closeSync(openSync(path, O_WRONLY | O_NONBLOCK));
  } catch {
    // No reader is left to wake.
  }
}
