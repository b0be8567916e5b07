import { Failure } from '../../base/errors.ts';
import { readVariableInt, variableIntSize } from '../../hadoop/stored-writables.ts';

export interface SequenceFile {
  /** What messages call it. */
  name: string;
  /** Its bytes from an offset on. Whatever makes the chunks may reuse its buffer. */
  open(offset: number): AsyncIterable<Buffer>;
}

/** A place in a sequence file. It holds only bytes that it has read, so a length alone takes no memory. */
export class Cursor {
  readonly name: string;
  /** The bytes from `position` on that have been read. They are never overwritten. */
  held: Buffer = Buffer.alloc(0);
  position: number = 0;
  /** The file's sync mark, once it is known. No record holds one, so a length that reaches past one is false. */
  sync: Buffer | undefined;
  private readonly file: SequenceFile;
  private chunks: AsyncIterator<Buffer>;

  constructor(file: SequenceFile) {
    this.name = file.name;
    this.file = file;
    this.chunks = file.open(0)[Symbol.asyncIterator]();
  }

  /** The next bytes, or as many as are left, which stay to be taken. */
  async peek(count: number): Promise<Buffer> {
    await this.fill(count);
    return this.held.subarray(0, count);
  }

  /** Reads until `count` bytes of one record or block are held. */
  async need(count: number): Promise<void> {
    await this.fill(count, this.sync);
    if (this.held.length >= count) return;
    throw new Failure(
      `${this.name} ends within ${this.sync ? 'a record or block' : 'its header'}, after ` +
        `${this.position + this.held.length} bytes, so it is cut short or corrupt. Fetch or write it again.`,
    );
  }

  async take(count: number): Promise<Buffer> {
    await this.need(count);
    const bytes = this.held.subarray(0, count);
    this.skip(count);
    return bytes;
  }

  /** A VInt from 0 to `most`. */
  async takeCount(most: number): Promise<number> {
    await this.need(1);
    const count = readVariableInt(await this.take(variableIntSize(this.held[0])), 0);
    if (count < 0 || count > most) throw this.corrupt(`it gives a length of ${count}, where 0 to ${most} can be read`);
    return count;
  }

  /** A VInt, and then that many bytes. */
  async takeSized(most: number): Promise<Buffer> {
    return this.take(await this.takeCount(most));
  }

  /** Passes over bytes that are held. */
  skip(count: number): void {
    this.held = this.held.subarray(count);
    this.position += count;
  }

  /** Goes to the first `mark` that starts from `start` to before `end`, and says whether there is one. */
  async find(mark: Buffer, start: number, end: number): Promise<boolean> {
    await this.close();
    this.chunks = this.file.open(start)[Symbol.asyncIterator]();
    [this.held, this.position] = [Buffer.alloc(0), start];
    while (this.position < end && (await this.peek(mark.length)).length === mark.length) {
      const at = this.held.indexOf(mark);
      this.skip(at < 0 ? this.held.length - mark.length + 1 : at);
      if (at >= 0) return this.position < end;
    }
    return false;
  }

  corrupt(reason: string, offset: number = this.position): Failure {
    return new Failure(`${this.name} is corrupt at offset ${offset}: ${reason}. Fetch or write it again.`);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(count: number, sync?: Buffer): Promise<void> {
    if (this.held.length >= count) return;
    const parts = [this.held];
    for (let length = this.held.length; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(Buffer.from(next.value));
      length += next.value.length;
      if (sync && length < count && next.value.includes(sync)) {
        throw this.corrupt('a length reaches past the next sync mark');
      }
    }
    this.held = Buffer.concat(parts);
  }
}
