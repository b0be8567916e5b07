import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { unzipSync } from 'node:zlib';

/** The text of a streaming job's part files, one after another. Compressed bytes vary with the library, so they are undone. */
export async function readParts(folder: string): Promise<Buffer> {
  const names = readdirSync(folder).filter((name) => name.startsWith('part-'));
  const parts: Buffer[] = [];
  for (const name of names.sort()) parts.push(await readPart(join(folder, name)));
  return Buffer.concat(parts);
}

async function readPart(path: string): Promise<Buffer> {
  if (extname(path) === '.bz2') return bunzip(path);
  return ['.gz', '.deflate'].includes(extname(path)) ? unzipSync(readFileSync(path)) : readFileSync(path);
}

async function bunzip(path: string): Promise<Buffer> {
  const { default: unbzip2 } = await import('unbzip2-stream');
  const chunks: Buffer[] = [];
  return new Promise((resolve, reject) => {
    createReadStream(path)
      .on('error', reject)
      .pipe(unbzip2())
      .on('data', (chunk: Buffer) => chunks.push(chunk))
      .on('error', reject)
      .on('end', () => resolve(Buffer.concat(chunks)));
  });
}
