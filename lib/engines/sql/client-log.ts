import { JOB_NAME_SETTING } from './generate.ts';

const [FIRST_LINES, LAST_LINES] = [300, 300];
const STEP_MARK = new RegExp(`${JOB_NAME_SETTING}[=\\t]mrpipe .* step (\\d+) `);
// A script's own stack trace is indented with spaces.
const JAVA_FRAME = /^\t(at |\.\.\. \d+ )/;

/** What a client has printed since the current step began. */
export class ClientLog {
  /** From 0. Undefined while the client starts. */
  step: number | undefined;
  applicationId: string | undefined;
  status = '';
  /** The first and the last. A lone tab stands for each Java stack, which ends what stands before it. */
  readonly lines: string[] = [];

  add(line: string): void {
    const mark = STEP_MARK.exec(line);
    if (mark) {
      if (this.step !== Number(mark[1]) - 1) [this.lines.length, this.status] = [0, ''];
      this.step = Number(mark[1]) - 1;
      return;
    }
    this.applicationId = /\bapplication_\d+_\d+/.exec(line)?.[0] ?? this.applicationId;
    this.status = /^reporter:status:(.*)/.exec(line)?.[1] ?? /map = .*%/.exec(line)?.[0] ?? this.status;
    if (line.startsWith('reporter:')) return;
    if (!JAVA_FRAME.test(line)) this.lines.push(line);
    else if (this.lines.at(-1) !== '\t') this.lines.push('\t');
    if (this.lines.length > FIRST_LINES + LAST_LINES) this.lines.splice(FIRST_LINES, 1);
  }
}
