import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codecOfFile } from '../engines/local/codecs.ts';
import { decompress } from '../engines/local/decompress.ts';
import { bunzip } from '../input/bytes/bzip2.ts';

/** The text of a streaming job's part files, one after another. Compressed bytes vary with the library, so they are undone. */
export async function readParts(folder: string): Promise<Buffer> {
  const names = readdirSync(folder).filter((name) => name.startsWith('part-'));
  const parts: Uint8Array[] = [];
  for (const name of names.sort()) for await (const chunk of readPart(join(folder, name))) parts.push(chunk);
  return Buffer.concat(parts);
}

function readPart(path: string): AsyncIterable<Uint8Array> {
  const [codec, stored] = [codecOfFile(path), createReadStream(path)];
  if (codec === undefined) return stored;
  return codec === '.bz2' ? bunzip(stored) : decompress(codec, stored);
}
