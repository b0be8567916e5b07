import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type FileMetaData, parquetMetadata } from 'hyparquet';
import { Failure, messageOf } from '../../base/errors.ts';

const MAGIC = 'PAR1';
const TRAILER_SIZE = 8;
const LARGEST_FOOTER = 64 * 2 ** 20;

/** The schema and the row groups, which are listed at the end of a file, and the file's size. */
export function readFooter(path: string, name: string): FileMetaData & { size: number } {
  const fd = openSync(path, 'r');
  try {
    const { size } = fstatSync(fd);
    const trailer = bytesAt(fd, Math.max(0, size - TRAILER_SIZE), Math.min(size, TRAILER_SIZE));
    if (trailer.toString('latin1', 4) !== MAGIC) throw new Error('its footer is missing');
    const length = trailer.readUInt32LE() + TRAILER_SIZE;
    if (length > size - MAGIC.length) throw new Error('its footer is longer than the file');
    if (length > LARGEST_FOOTER) {
      throw new Failure(`${name} has a footer past the limit of 64 MB. Write it again with larger row groups.`);
    }
    return { ...parquetMetadata(bytesAt(fd, size - length, length), { geoparquet: false }), size };
  } catch (error) {
    throw damaged(name, error);
  } finally {
    closeSync(fd);
  }
}

/** In a buffer of their own, so that no decoder can read past them. */
export function bytesAt(fd: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let done = 0; done < length;) {
    const read = readSync(fd, bytes, done, length - done, position + done);
    if (read === 0) throw new Error('it ends early');
    done += read;
  }
  return bytes;
}

/** Blames the file for whatever a decoder threw. A failure of the disk stays as it is. */
export function damaged(name: string, error: unknown): unknown {
  if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  return new Failure(`${name} is a cut or corrupt Parquet file (${messageOf(error)}). Copy or download it again.`);
}
