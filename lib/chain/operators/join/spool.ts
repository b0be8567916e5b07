import { closeSync } from 'node:fs';
import { chunksOf, openScratchFile, writeAll } from '../../../base/descriptors.ts';
import { textLines } from '../../../base/lines.ts';

/** Past this many characters, the lines go to a file. */
const MOST_HELD = 1 << 22;

/** Lines that can be read many times, in bounded memory. */
export class Spool {
  /** The line, if there is just one. */
  only: string | undefined = undefined;
  private held: string[] = [];
  private heldLength = 0;
  private fd: number | undefined = undefined;

  get isEmpty(): boolean {
    return this.held.length === 0 && this.fd === undefined;
  }

  add(line: string): void {
    this.only = this.isEmpty ? line : undefined;
    this.held.push(line);
    this.heldLength += line.length + 16;
    if (this.heldLength < MOST_HELD) return;
    this.only = undefined;
    writeAll((this.fd ??= openScratchFile()), `${this.held.join('\n')}\n`);
    [this.held, this.heldLength] = [[], 0];
  }

  lines(): Iterator<string> {
    return this.fd === undefined ? this.held.values() : this.spilledLines(this.fd);
  }

  clear(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = this.only = undefined;
    this.held = [];
    this.heldLength = 0;
  }

  private *spilledLines(fd: number): Generator<string> {
    yield* textLines(chunksOf(fd, undefined, 0));
    yield* this.held;
  }
}
