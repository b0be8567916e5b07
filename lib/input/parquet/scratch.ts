/** Bytes that are used again and again. New ones for each page cost a page fault for each 4 KB, and collections. */
export class ReusedBytes {
  private buffer = new ArrayBuffer(0);

  /**
   * Gives `size` bytes, which still hold what was there before. They end where their buffer does, so that no decoder
   * can read past them, and so that the numbers which end a page are aligned.
   */
  take(size: number): Uint8Array {
    // The spare eighth saves growing again for a page that is only a little larger.
    if (size > this.buffer.byteLength) this.buffer = new ArrayBuffer(8 * Math.ceil((size * 1.125) / 8));
    return new Uint8Array(this.buffer, this.buffer.byteLength - size, size);
  }
}

/** Buffers that the row groups and pages of a column reuse. */
export class Scratch {
  readonly chunk = new ReusedBytes();
  readonly dictionary = new ReusedBytes();
  readonly page = new ReusedBytes();
  levels = new Int32Array();
  indexes = new Int32Array();
  numbers = new Float64Array();

  sizedFor(rows: number): this {
    if (rows <= this.numbers.length) return this;
    [this.levels, this.indexes, this.numbers] = [new Int32Array(rows), new Int32Array(rows), new Float64Array(rows)];
    return this;
  }
}
