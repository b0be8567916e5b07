import { BATCH_CAPACITY, DICTIONARY_SIZE, DICTIONARY_SLOTS_BYTES, type Kernel } from './kernel.ts';

const COUNT = DICTIONARY_SLOTS_BYTES / 4;

/** Numbers the distinct short cells of one column, so that each is decoded and checked once. It empties when full. */
export class Dictionary {
  private readonly kernel: Kernel;
  private readonly words: Int32Array;

  constructor(kernel: Kernel, column: number) {
    this.kernel = kernel;
    this.words = kernel.dictionaries[column];
    this.empty();
  }

  /** Sets `kernel.entries` for these slots: 0 for a long cell, and a negated number where it has a new meaning. */
  identify(from: number, until: number): void {
    if (this.words[COUNT] + BATCH_CAPACITY >= DICTIONARY_SIZE) this.empty();
    this.kernel.identify(from, until, this.words.byteOffset);
  }

  private empty(): void {
    if (this.words[COUNT] > 0) this.words.fill(0, 0, COUNT + 1);
  }
}
