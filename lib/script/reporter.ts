import { inspect } from 'node:util';
import { Doubts } from '../protocol/doubts.ts';
import { formatNote, type Note } from '../protocol/notes.ts';
import { withCommas } from '../base/numbers.ts';
import type { TaskEnvironment } from '../protocol/task-environment.ts';
import { added, withinLimit } from './hadoop-counters.ts';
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
  private readonly relayed = new Map<string, number>();
  private readonly environment: TaskEnvironment<unknown>;
  private readonly doubts = new Doubts();
  private notesWritten = 0;
  private statusAt = 0;
  private refuse: (() => never) | undefined;

  constructor(io: TaskIo, environment: TaskEnvironment<unknown>, output: Output) {
    const { engine, notesStep } = environment;
    this.step = notesStep;
    this.isTask = Boolean(engine ?? io.env.mapreduce_task_id);
    this.environment = environment;
    this.io = io;
    this.output = output;
  }

  /** A person typed this script's command, and reads its stderr. */
  get isStandalone(): boolean {
    return !this.isTask && this.step === undefined;
  }

  note(note: Note): void {
    if (this.step === undefined) return;
    // Counters share a shard, so that one reducer sees all those of the mappers.
    const shard = isCounter(note) ? 0 : this.notesWritten++ % SHARDS;
    this.output.writeNote(formatNote(note, this.step, shard));
  }

  /** Takes a mapper's note that this reducer passes on. */
  relay(note: Note): void {
    if (isCounter(note)) this.relayed.set(note.name, (this.relayed.get(note.name) ?? 0) + note.amount);
  }

  /** Has the run warn, unless some task says that the doubt does not hold. It may be called for every row. */
  doubt(text: string, holds: boolean): void {
    this.doubts.add({ text, holds });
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

  /** Reports the counters. `inputs` is the number of the job's inputs, which have counters of their own. */
  finish(inputs: number): void {
    for (const totals of [this.counts, this.measures]) {
      for (const [name, amount] of totals) {
        this.note({ kind: totals === this.counts ? 'counter' : 'measure', name, amount });
        if (this.isStandalone) this.say(`${oneLine(name)}: ${withCommas(amount)}`);
      }
    }
    for (const doubt of this.doubts.all()) this.note({ kind: 'doubt', ...doubt });
    if (this.step === undefined) for (const warning of this.doubts.warnings()) this.say(`warning: ${warning}`);
    const { engine, rules } = this.environment;
    const hasLauncher = this.step !== undefined;
    // Only Hadoop shows its counters to anyone, and the launcher has the notes.
    if (hasLauncher && engine !== 'hadoop') return;
    const own = added(this.counts, this.measures);
    const counted = { own, relayed: this.relayed, inputs, hasLauncher, partitionFields: rules?.partitionFields ?? 1 };
    for (const [name, amount] of withinLimit(counted, this.io)) this.hadoopCounter(name, amount);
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

function isCounter(note: Note): note is Extract<Note, { amount: number }> {
  return note.kind === 'counter' || note.kind === 'measure';
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
