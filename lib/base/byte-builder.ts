// Below this, a loop beats the call into Buffer.copy.
const SHORT = 48;

/** Gathers many short runs of bytes without making an object for each. */
export class ByteBuilder {
  bytes: Buffer = Buffer.allocUnsafe(1024);
  length: number = 0;

  add(source: Buffer, start: number = 0, end: number = source.length): void {
    this.reserve(end - start);
    const { bytes } = this;
    let at = this.length;
    if (end - start > SHORT) at += source.copy(bytes, at, start, end);
    else for (let i = start; i < end; i++) bytes[at++] = source[i];
    this.length = at;
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** Makes room for `size` more bytes, to be written straight into `bytes`. */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe((this.length + size) * 2);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  /** Empties the builder. What it held is valid until the next addition. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
