import { plainNumber } from '../base/numbers.ts';

const BATCH_LENGTH = 1 << 15;

export type KeyField = string | number;
export type Key = KeyField | readonly KeyField[];

/** Gathers a script's lines into batches. */
export class Output {
  /** Where batches go. A mapper points it at its stream stage. */
  sink: (batch: string) => void;
  /** Sees each line before it is written. */
  inspect: ((line: string) => void) | undefined;
  hasWritten = false;
  private batch = '';

  constructor(sink: (batch: string) => void) {
    this.sink = sink;
  }

  /** `line` includes its line feed. */
  write(line: string): void {
    this.inspect?.(line);
    this.batch += line;
    if (this.batch.length >= BATCH_LENGTH) this.flush();
  }

  flush(): void {
    const { batch } = this;
    if (batch === '') return;
    this.batch = '';
    this.hasWritten = true;
    this.sink(batch);
  }
}

export function joinKey(key: Key, escape: (text: string) => string): string {
  if (typeof key !== 'object') return textOf(key, escape);
  let line = textOf(key[0], escape);
  for (let i = 1; i < key.length; i++) line += `\t${textOf(key[i], escape)}`;
  return line;
}

/** Text stays as it is, a number has no exponent, and anything else is JSON. */
export function textOf(value: unknown, escape: (text: string) => string): string {
  if (typeof value === 'string') return escape(value);
  if (typeof value === 'number' && Number.isFinite(value)) return plainNumber(value);
  if (typeof value === 'bigint') return String(value);
  if (value === undefined || typeof value === 'number') throw new TypeError(`${value} cannot be emitted.`);
  if (value instanceof Map || value instanceof Set)
    throw new TypeError('JSON has no Map or Set. Emit [...it] instead.');
  return escape(JSON.stringify(value));
}
