import { Failure } from '../../base/errors.ts';
import { withCommas } from '../../base/numbers.ts';
import type { ResultColumn } from '../../protocol/columns.ts';
import { isOwnManifest, MANIFEST_FILE } from '../../protocol/folder-format.ts';
import { isLines } from '../dataset.ts';
import type { Place, SniffRequest } from '../format.ts';
import type { Constants } from '../layout.ts';
import { matchColumns, nameKey } from '../names.ts';
import type { Files } from './files.ts';
import { firstParts, mayBePart } from './parts.ts';

const OWN_PART = /^part-\d+(?:\.csv)?$/;
const NO_PARTITION = '__HIVE_DEFAULT_PARTITION__';

interface Folder {
  firstParts: Map<string, string>;
  hasManifest: boolean;
  /** Read when one of its parts is met. */
  resultColumns?: Promise<ResultColumn[] | undefined>;
}

interface Manifest {
  job?: string;
  columns?: ResultColumn[];
  size?: { bytes: number };
}

/** What the folders of one input say of its files. Each is listed once. */
export class Places {
  private readonly folders = new Map<string, Promise<Folder>>();
  private readonly files: Files;
  private readonly request: Omit<SniffRequest, 'name'>;

  constructor(files: Files, request: Omit<SniffRequest, 'name'>) {
    this.files = files;
    this.request = request;
  }

  /** A file's place, and the path of its first part if it is a later one. */
  async of({ path, name }: { path: string; name: string }): Promise<Place & { firstPartPath?: string }> {
    const cut = path.lastIndexOf('/');
    const [folderPath, fileName] = [path.slice(0, cut) || '/', path.slice(cut + 1)];
    const place: Place = {
      path,
      partitions: this.partitionsOf(folderPath),
      isMember: this.files.areMembers,
    };
    if (!(isLines(this.request.selection) ? OWN_PART.test(fileName) : mayBePart(fileName))) return place;
    if (!this.folders.has(folderPath)) this.folders.set(folderPath, this.list(folderPath));
    const folder = await (this.folders.get(folderPath) as Promise<Folder>);
    if (folder.hasManifest && OWN_PART.test(fileName)) {
      const resultColumns = await (folder.resultColumns ??= this.readManifest(
        folderPath,
        name.replace(/\/?[^/]*$/, '') || '.',
      ));
      if (resultColumns) return { ...place, resultColumns };
    }
    const first = folder.firstParts.get(fileName);
    return { ...place, firstPartPath: first && `${folderPath}/${first}` };
  }

  private async list(path: string): Promise<Folder> {
    const names = (await this.files.entries(path)) ?? [];
    return { firstParts: firstParts(names), hasManifest: names.includes(MANIFEST_FILE) };
  }

  /** A result's columns. It refuses a folder that a newer mrpipe wrote, and a result that is no longer whole. */
  private async readManifest(folder: string, name: string): Promise<ResultColumn[] | undefined> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.files.read(`${folder}/${MANIFEST_FILE}`)) chunks.push(Buffer.from(chunk));
    const text = Buffer.concat(chunks).toString();
    if (!isOwnManifest(text, name)) return undefined;
    let manifest: Manifest;
    try {
      manifest = JSON.parse(text) as Manifest;
    } catch {
      throw new Failure(`${name}/${MANIFEST_FILE} is damaged: it is not JSON. Make the folder again.`);
    }
    if (manifest.job === undefined || !Array.isArray(manifest.columns)) return undefined;
    const parts = manifest.size ? await this.files.sizes(folder) : [];
    const bytes = parts.reduce((sum, part) => sum + (part.name.startsWith('part-') ? part.size : 0), 0);
    if (manifest.size && bytes !== manifest.size.bytes) {
      throw new Failure(
        `the result in ${name} is damaged: its parts hold ${withCommas(bytes)} bytes, and its manifest says ` +
          `${withCommas(manifest.size.bytes)}. A part is missing, cut or stray. Run its job again.`,
      );
    }
    return manifest.columns;
  }

  /** The fields that folders named NAME=VALUE give. The innermost folder wins. */
  private partitionsOf(folder: string): Constants {
    const { selection, overrides } = this.request;
    const renamed = Object.entries(overrides.column ?? {});
    const pairs = folder.split('/').flatMap((name): [string, string][] => {
      const cut = name.indexOf('=');
      if (cut < 1) return [];
      const [key, value] = [unescaped(name.slice(0, cut)), name.slice(cut + 1)];
      const fields = [
        ...renamed.filter(([, column]) => nameKey(column) === nameKey(key)).map(([field]) => field),
        ...Object.keys(matchColumns([key], selection.dataset.fields)).filter(
          (field) => !Object.hasOwn(overrides.column ?? {}, field),
        ),
      ];
      return fields.map((field) => [field, value === NO_PARTITION ? '' : unescaped(value)]);
    });
    return Object.fromEntries(pairs);
  }
}

function unescaped(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    // Hive escapes single characters, and Arrow the bytes of UTF-8.
    return bytes.toString(bytes.toString().includes('\ufffd') ? 'latin1' : 'utf8');
  });
}
