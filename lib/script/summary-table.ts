import { Failure } from '../base/errors.ts';
import type { KeyField } from './values.ts';

/** A slot holds the codes of four key fields, then its entry's number from 1. */
const SLOT = 5;
const FIRST_SLOTS = 1 << 10;

interface Rules<Summary> {
  start: () => Summary;
  emit: (key: KeyField[], summary: Summary) => void;
  capacity: number;
  /** Keys may be cut from plain lines. A typed row's are left alone, as the same string is found fastest. */
  copiesKeys: boolean;
}

/**
 * Combines inside a mapper: a summary for each key, all emitted whenever the table is full.
 * No row pays for joining its key. Each field gets a code, and the codes find the summary in one flat table, which on
 * shuffled rows misses the cache far less often than maps within maps.
 */
export class SummaryTable<Summary> {
  private codes = new Map<KeyField, number>();
  /** The summaries of keys that are one text, which need no code. */
  private byText = new Map<string, Summary>();
  private slots = new Int32Array(FIRST_SLOTS * SLOT);
  private mask = FIRST_SLOTS - 1;
  private keys: KeyField[][] = [];
  private summaries: Summary[] = [];
  private readonly rules: Rules<Summary>;

  constructor(rules: Rules<Summary>) {
    this.rules = rules;
  }

  /** The fields are separate parameters, not a list, which would be made anew for every row. */
  get(a: KeyField, b?: KeyField, c?: KeyField, d?: KeyField, tooMany?: never): Summary {
    if (tooMany !== undefined)
      throw new Failure('summaryOf() takes up to four key fields. Join some of them into one.');
    if (typeof a === 'string' && b === undefined && c === undefined && d === undefined)
      return this.byText.get(a) ?? this.addByText(a);
    const at = this.slotOf(this.codeOf(a), this.codeOf(b), this.codeOf(c), this.codeOf(d));
    const entry = this.slots[at + 4];
    return entry > 0 ? this.summaries[entry - 1] : this.add([a, b, c, d]);
  }

  /** Call between rows only: a row may still be adding to a summary that it was given. */
  flushIfFull(): void {
    const { summaries } = this;
    if (summaries.length < this.rules.capacity) return;
    this.flush();
    // What a later row added to a summary that the job has kept would be lost, so that now throws.
    for (const summary of summaries) if (!ArrayBuffer.isView(summary)) Object.freeze(summary);
  }

  flush(): void {
    const { keys, summaries } = this;
    [this.codes, this.keys, this.summaries] = [new Map<KeyField, number>(), [], []];
    this.byText = new Map<string, Summary>();
    this.slots.fill(0);
    keys.forEach((key, entry) => this.rules.emit(key, summaries[entry]));
  }

  /** 0 for no field, a negative code for a small whole number, and a positive one for anything else. */
  private codeOf(field: KeyField | undefined): number {
    if (field === undefined) return 0;
    if (typeof field === 'number' && (field & 0xfffffff) === field) return ~field;
    let code = this.codes.get(field);
    if (code === undefined) this.codes.set(this.kept(field), (code = this.codes.size + 1));
    return code;
  }

  /** Where these codes are, or else where they belong. */
  private slotOf(a: number, b: number, c: number, d: number): number {
    const { slots, mask } = this;
    const mixed =
      Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35) ^ Math.imul(d, 0x27d4eb2f);
    for (let hash = mixed ^ (mixed >>> 15); ; hash++) {
      const at = (hash & mask) * SLOT;
      if (slots[at + 4] === 0) return at;
      if (slots[at] === a && slots[at + 1] === b && slots[at + 2] === c && slots[at + 3] === d) return at;
    }
  }

  private addByText(text: string): Summary {
    const key = this.kept(text) as string;
    const summary = this.start([key]);
    this.byText.set(key, summary);
    return summary;
  }

  private add(fields: (KeyField | undefined)[]): Summary {
    const key = fields.slice(0, fields.findLastIndex((field) => field !== undefined) + 1) as KeyField[];
    const summary = this.start(key.map((field) => this.kept(field)));
    this.place([...fields.map((field) => this.codeOf(field)), this.summaries.length]);
    while (2 * this.summaries.length > this.mask) this.grow();
    return summary;
  }

  private start(key: KeyField[]): Summary {
    const summary = this.rules.start();
    if (typeof summary !== 'object' || summary === null || summary === this.summaries.at(-1)) {
      throw new Failure('`summary` must make a new object each time, as () => new Sum() or () => ({ count: 0 }) does.');
    }
    this.keys.push(key);
    this.summaries.push(summary);
    return summary;
  }

  private place(slot: ArrayLike<number>): void {
    this.slots.set(slot, this.slotOf(slot[0], slot[1], slot[2], slot[3]));
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += SLOT) if (old[at + 4] > 0) this.place(old.subarray(at, at + SLOT));
  }

  /** V8 makes a slice of 13 characters or more a view, which would keep the whole chunk it came from alive. */
  private kept(field: KeyField): KeyField {
    return this.rules.copiesKeys && typeof field === 'string' && field.length >= 13 ? ` ${field}`.slice(1) : field;
  }
}
