// Each `hadoop fs` costs a JVM's start, and none can read the head of a file and go on to the next. So one JVM is kept
// for all of this process's calls, wherever Hadoop's Java can run session-source.ts.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Socket } from 'node:net';
import { Failure } from '../../base/errors.ts';
import { hadoopClient } from './client.ts';
import { GREETING, SESSION_CLASS, SESSION_SOURCE } from './session-source.ts';

/** Set to `off`, it leaves every call to `hadoop fs`. */
export const SESSION_VARIABLE = 'MRPIPE_HADOOP_SESSION';

const STARTER = `
folder=$(mktemp -d) || exit
printf %s "$1" >"$folder/${SESSION_CLASS}.java"
"$2" "$folder/${SESSION_CLASS}.java" "$folder"
rm -rf "$folder"`;
const NUMBER_BYTES = 4;
const ERRORS_KEPT = 2000;

export interface Reply {
  succeeded: boolean;
  stdout: Buffer;
  stderr: string;
}

let current: Promise<Session | undefined> | undefined;

/** This process's session, or undefined where there is only `hadoop fs`. */
export function fsSession(): Promise<Session | undefined> {
  if (process.env[SESSION_VARIABLE] === 'off') return Promise.resolve(undefined);
  if (!current) {
    const session = new Session(hadoopClient().script(STARTER, [SESSION_SOURCE]));
    current = session.started.then((started) => (started ? session : undefined));
  }
  return current;
}

/** Answers requests in the order that they were made. It keeps this process alive only while one is waiting. */
export class Session {
  readonly started: Promise<boolean>;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private received: Buffer[] = [];
  private receivedLength = 0;
  private neededLength = 0;
  private errors = '';
  private state: 'starting' | 'ready' | 'ended' = 'starting';

  constructor(child: ChildProcessWithoutNullStreams) {
    this.child = child;
    child.stdin.on('error', () => {});
    child.stderr.on('data', (chunk: Buffer) => (this.errors = (this.errors + chunk.toString()).slice(-ERRORS_KEPT)));
    this.started = new Promise((resolve) => {
      let banner = '';
      child.stdout.on('data', (chunk: Buffer) => {
        if (this.state !== 'starting') return this.receive(chunk);
        if (!(banner += chunk.toString()).includes(GREETING)) return;
        this.state = 'ready';
        this.holdProcess();
        resolve(true);
      });
      const end = (): void => {
        this.retire();
        const stderr = `its JVM ended early. ${this.errors}`;
        for (const answer of this.waiting.splice(0)) answer({ succeeded: false, stdout: Buffer.alloc(0), stderr });
        resolve(false);
      };
      child.once('error', end).once('close', end);
    });
  }

  /** The words are those after `hadoop fs`, or one of the session's own requests. `signal` ends the whole session. */
  async ask(words: readonly string[], signal?: AbortSignal): Promise<Reply> {
    signal?.throwIfAborted();
    if (this.state === 'ended') throw new Failure(`Hadoop's file client ended early. ${this.errors}`.trim());
    const stop = (): void => this.retire();
    signal?.addEventListener('abort', stop);
    const reply = new Promise<Reply>((resolve) => this.waiting.push(resolve));
    this.holdProcess();
    const fields = words.flatMap((word) => [encoded(Buffer.byteLength(word)), Buffer.from(word)]);
    this.child.stdin.write(Buffer.concat([encoded(words.length), ...fields]));
    return reply.finally(() => signal?.removeEventListener('abort', stop));
  }

  /** A session that has worked is replaced when one is next wanted, as by the clean-up after Ctrl-C. */
  private retire(): void {
    if (this.state === 'ready') current = undefined;
    this.state = 'ended';
    this.child.stdin.destroy();
  }

  private receive(chunk: Buffer): void {
    this.received.push(chunk);
    this.receivedLength += chunk.length;
    while (this.receivedLength > 0 && this.receivedLength >= this.neededLength) {
      const bytes = Buffer.concat(this.received);
      const endOfField = (at: number): number =>
        at + NUMBER_BYTES + (at + NUMBER_BYTES <= bytes.length ? bytes.readInt32BE(at) : 0);
      const outputEnd = endOfField(NUMBER_BYTES);
      const end = endOfField(outputEnd);
      if (end > bytes.length) return void ([this.received, this.neededLength] = [[bytes], end]);
      [this.received, this.receivedLength, this.neededLength] = [[bytes.subarray(end)], bytes.length - end, 0];
      this.waiting.shift()?.({
        succeeded: bytes.readInt32BE(0) === 0,
        stdout: bytes.subarray(2 * NUMBER_BYTES, outputEnd),
        stderr: bytes.toString('utf8', outputEnd + NUMBER_BYTES, end),
      });
      this.holdProcess();
    }
  }

  private holdProcess(): void {
    const { child } = this;
    for (const handle of [child, ...([child.stdin, child.stdout, child.stderr] as Socket[])]) {
      if (this.waiting.length > 0) handle.ref();
      else handle.unref();
    }
  }
}

function encoded(number: number): Buffer {
  const bytes = Buffer.alloc(NUMBER_BYTES);
  bytes.writeInt32BE(number);
  return bytes;
}
