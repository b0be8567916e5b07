import { inspect } from 'node:util';
import { formatNote, type Note } from '../protocol/notes.ts';
import { withCommas } from '../base/numbers.ts';
import type { TaskEnvironment } from '../protocol/task-environment.ts';
import type { TaskIo } from './io.ts';
import type { Output } from './output.ts';

const STATUS_PAUSE_MS = 250;
const STANDALONE_STATUS_PAUSE_MS = 3000;
const SHARDS = 64;

/** Reports to the launcher through notes, to Hadoop through its stderr protocol, or else to a person. */
export class Reporter {
  /** The step whose notes the launcher collects, if it does. */
  readonly step: number | undefined;
  /** Hadoop or one of our engines started this script, so it sees a share of the input, and that in key order. */
  readonly isTask: boolean;
  private readonly io: TaskIo;
  private readonly output: Output;
  private readonly counts = new Map<string, number>();
  private readonly measures = new Map<string, number>();
  private notesWritten = 0;
  private statusAt = 0;
  private refuse: (() => never) | undefined;

  constructor(io: TaskIo, { engine, notesStep }: TaskEnvironment<unknown>, output: Output) {
    this.step = notesStep;
    this.isTask = Boolean(engine ?? io.env.mapreduce_task_id);
    this.io = io;
    this.output = output;
  }

  /** A person typed this script's command, and reads its stderr. */
  get isStandalone(): boolean {
    return !this.isTask && this.step === undefined;
  }

  note(note: Note): void {
    if (this.step !== undefined) this.output.writeNote(formatNote(note, this.step, this.notesWritten++ % SHARDS));
  }

  say(message: string): void {
    this.io.log(`${this.io.name}: ${message}`);
  }

  count(name: string, amount: number): void {
    this.checkAmount(name, amount);
    this.counts.set(name, (this.counts.get(name) ?? 0) + amount);
  }

  measure(name: string, amount: number): void {
    this.checkAmount(name, amount);
    this.measures.set(name, (this.measures.get(name) ?? 0) + amount);
  }

  omit(name: string, reason: string): void {
    if (this.step === undefined) this.say(oneLine(`left out ${name}: ${reason}`));
    else this.note({ kind: 'omitted', name, reason });
  }

  status(text: string): void {
    const now = Date.now();
    if (now - this.statusAt < (this.isStandalone ? STANDALONE_STATUS_PAUSE_MS : STATUS_PAUSE_MS)) return;
    this.statusAt = now;
    if (this.isStandalone) this.say(oneLine(text));
    else this.io.log(`reporter:status:${oneLine(text)}`);
  }

  /** A counter for Hadoop's own pages and logs. Its protocol has no room for a comma or a fraction. */
  hadoopCounter(name: string, amount: number): void {
    if (this.isTask)
      this.io.log(`reporter:counter:mrpipe,${oneLine(name).replaceAll(',', ';')},${BigInt(Math.round(amount))}`);
  }

  finish(): void {
    for (const totals of [this.counts, this.measures]) {
      for (const [name, amount] of totals) {
        this.note({ kind: totals === this.counts ? 'counter' : 'measure', name, amount });
        // Hadoop fails a job that has more than 120 counters, and the launcher has no need of them.
        if (this.step === undefined) this.hadoopCounter(name, amount);
        if (this.isStandalone) this.say(`${oneLine(name)}: ${withCommas(amount)}`);
      }
    }
  }

  /** Has every later count call `refuse`, since nothing would report it. */
  close(refuse: () => never): void {
    this.refuse = refuse;
  }

  private checkAmount(name: string, amount: number): void {
    this.refuse?.();
    if (!Number.isFinite(amount)) throw new TypeError(`The counter "${name}" takes a number, not ${inspect(amount)}.`);
  }
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
