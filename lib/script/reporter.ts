import { formatNote, type Note } from '../protocol/notes.ts';
import { withCommas } from '../base/numbers.ts';
import { TASK_VARIABLES } from '../protocol/task-environment.ts';
import { writeStderr } from './descriptors.ts';
import type { Output } from './output.ts';

const STATUS_PAUSE_MS = 250;
const BARE_STATUS_PAUSE_MS = 3000;
const SHARDS = 64;

/** Tells whoever is listening: the launcher through notes, Hadoop through its stderr protocol, or else a person. */
export class Reporter {
  /** The step whose notes the launcher collects, if it does. */
  readonly step: number | undefined;
  /** Hadoop or one of our engines started this script, so it sees a share of the input, and that in key order. */
  readonly isTask = Boolean(process.env[TASK_VARIABLES.engine] ?? process.env.mapreduce_task_id);
  private readonly script: string;
  private readonly output: Output;
  private readonly counts = new Map<string, number>();
  private readonly measures = new Map<string, number>();
  private notesWritten = 0;
  private statusAt = 0;

  constructor(script: string, output: Output) {
    const step = process.env[TASK_VARIABLES.notes];
    this.step = step ? Number(step) : undefined;
    this.script = script;
    this.output = output;
  }

  /** A person typed this script's command, and reads its stderr. */
  get isBare(): boolean {
    return !this.isTask && this.step === undefined;
  }

  note(note: Note): void {
    if (this.step !== undefined) this.output.write(formatNote(note, this.step, this.notesWritten++ % SHARDS));
  }

  say(message: string): void {
    writeStderr(`${this.script}: ${message}`);
  }

  count(name: string, amount: number): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + amount);
  }

  measure(name: string, amount: number): void {
    this.measures.set(name, (this.measures.get(name) ?? 0) + amount);
  }

  omit(name: string, reason: string): void {
    if (this.step === undefined) this.say(oneLine(`left out ${name}: ${reason}`));
    else this.note({ kind: 'omitted', name, reason });
  }

  status(text: string): void {
    const now = Date.now();
    if (now - this.statusAt < (this.isBare ? BARE_STATUS_PAUSE_MS : STATUS_PAUSE_MS)) return;
    this.statusAt = now;
    if (this.isBare) this.say(oneLine(text));
    else writeStderr(`reporter:status:${oneLine(text)}`);
  }

  /** A counter for Hadoop's own pages and logs. Its protocol has no room for a comma or a fraction. */
  tellHadoop(name: string, amount: number): void {
    if (this.isTask)
      writeStderr(`reporter:counter:mrpipe,${oneLine(name).replaceAll(',', ';')},${BigInt(Math.round(amount))}`);
  }

  finish(): void {
    for (const totals of [this.counts, this.measures]) {
      for (const [name, amount] of totals) {
        this.note({ kind: totals === this.counts ? 'counter' : 'measure', name, amount });
        this.tellHadoop(name, amount);
        if (this.isBare) this.say(`${oneLine(name)}: ${withCommas(amount)}`);
      }
    }
  }
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
