import type { Readable } from 'node:stream';
import split2 from 'split2';
import { counted } from '../../base/numbers.ts';
import type { Progress } from '../engine.ts';

const LINES_SHOWN = 200;
const LINES_KEPT = 30;
const FRAMING = { maxLength: 1 << 16, skipOverflow: true };
const STATUS = 'reporter:status:';

/** What a pipe's stages write to stderr, in bounded memory. */
export class PipeLog {
  status = '';
  lineCount = 0;
  private readonly kept: string[] = [];
  private unshown: string[] = [];

  async read(stderr: Readable): Promise<void> {
    for await (const line of stderr.pipe(split2(FRAMING)) as AsyncIterable<string>) {
      if (line.startsWith(STATUS)) this.status = line.slice(STATUS.length);
      if (line.startsWith('reporter:')) continue;
      if (++this.lineCount <= LINES_SHOWN) this.unshown.push(line);
      if (this.kept.push(line) > LINES_KEPT) this.kept.shift();
    }
  }

  /** For the report of a failure. */
  get tail(): string {
    return this.kept.join('\n');
  }

  show(progress: Progress): void {
    for (const line of this.unshown) progress.say(line);
    this.unshown = [];
  }

  showRest(progress: Progress): void {
    this.show(progress);
    if (this.lineCount > LINES_SHOWN)
      progress.say(`(${counted(this.lineCount - LINES_SHOWN, 'more line')} of stderr not shown)`);
  }
}
