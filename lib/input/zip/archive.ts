import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Failure, messageOf } from '../../base/errors.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { decode } from '../bytes/encoding.ts';
import type { Files } from '../folders/files.ts';

const NO_DATA =
  /^(?:read_?me|licen[cs]e|copying|changelog)\b|^(?:thumbs\.db|desktop\.ini)$|\.(?:md|pdf|html?|docx?|png|jpe?g|gif|svg)$/i;
const DEFLATE = 8;

/** A local zip file as a file system, whose paths are its members' names under `root`. */
export class Archive implements Files {
  readonly areMembers = true;
  private readonly members = new Map<string, Entry>();
  private readonly zip: ZipFile;
  private readonly name: string;
  private readonly root: string;

  private constructor(zip: ZipFile, name: string, root: string) {
    this.zip = zip;
    this.name = name;
    this.root = root;
  }

  static async open(path: string, name: string, root: string = ''): Promise<Archive> {
    let zip: ZipFile | undefined;
    try {
      // No member is ever written anywhere, so its name needs no checks.
      zip = await yauzl.openPromise(path, { autoClose: false, decodeStrings: false });
      const archive = new Archive(zip, name, root);
      for await (const entry of zip.eachEntry()) archive.add(entry);
      return archive;
    } catch (error) {
      zip?.close();
      throw damaged(name, error);
    }
  }

  /** The members that hold data, and the others that are not hidden. */
  list(): { data: string[]; leftOut: string[] } {
    const names = [...this.members.keys()].filter((name) => !name.split('/').some(isHidden)).sort();
    const isData = (name: string): boolean => !NO_DATA.test(basename(name));
    return { data: names.filter(isData), leftOut: names.filter((name) => !isData(name)) };
  }

  async *read(path: string): AsyncGenerator<Buffer> {
    const member = path.slice(this.root.length + 1);
    const entry = this.members.get(member);
    if (!entry) throw new Failure(`${this.name} no longer has ${member}. Run again.`);
    if (entry.isEncrypted() || (entry.compressionMethod !== 0 && entry.compressionMethod !== DEFLATE)) {
      const what = entry.isEncrypted() ? 'encrypted' : `compressed by method ${entry.compressionMethod}`;
      throw new Failure(`${member} in ${this.name} is ${what}, which mrpipe does not read. Unpack it first (unzip).`);
    }
    try {
      let checksum = 0;
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error(`${member} fails its checksum`);
    } catch (error) {
      throw damaged(this.name, error);
    }
  }

  entries(folder: string): string[] {
    return [...new Set(this.under(folder).map(([name]) => name.replace(/\/.*/s, '')))];
  }

  sizes(folder: string): Promise<{ name: string; size: number }[]> {
    return Promise.resolve(this.under(folder).map(([name, entry]) => ({ name, size: entry.uncompressedSize })));
  }

  close(): void {
    this.zip.close();
  }

  private add(entry: Entry): void {
    const raw = entry.fileNameRaw;
    const name = decode(raw, 0, raw.length, 'utf-8')
      .replaceAll('\\', '/')
      .replace(/^(?:\.{0,2}\/)+/, '');
    if (name === '' || name.endsWith('/')) return;
    if (this.members.has(name))
      throw new Failure(`${this.name} has two members named ${name}. Unpack it first (unzip).`);
    this.members.set(name, entry);
  }

  private under(folder: string): [string, Entry][] {
    const prefix = `${folder}/`.slice(this.root.length + 1);
    return [...this.members]
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, entry]) => [name.slice(prefix.length), entry]);
  }
}

function damaged(name: string, error: unknown): unknown {
  if (error instanceof Failure || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  return new Failure(`${name} is cut short or corrupt (zip: ${messageOf(error)}). Fetch or compress it again.`);
}
