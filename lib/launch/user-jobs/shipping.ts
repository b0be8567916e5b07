import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { machineName } from '../../protocol/shipment.ts';
import { dataFileIn } from '../../script/data-file.ts';
import { describeLoadFailure } from '../../script/package-failure.ts';
import type { Bundles } from './bundle.ts';
import type { Archive } from './packages/archive.ts';
import type { FoundPackage } from './packages/find.ts';

// A bundle names an import in one of these two ways.
const IMPORTS_DATA_FILE = /\.dataFile\)\(|mrpipeExport\("dataFile"\)/;
const SPELLED_OUT = /\bdataFile\d*\)?\(("(?:[^"\\]|\\["\\]|\\u[\dA-F]{4}|\\x[\dA-F]{2})*")\)/g;

/** Gathers what must travel beside a job's scripts. In the launcher, the job's code uses all of it where it is. */
export class Shipping {
  private readonly folder: string;
  private readonly packages: FoundPackage[] = [];
  private readonly dataFiles = new Set<string>();

  constructor(jobFolder: string) {
    this.folder = realpathSync(jobFolder);
  }

  /** Code that runs only in tasks may ask for a data file too, and is heard if it spells out the path. */
  add({ bundles, packages }: Bundles): void {
    this.packages.push(...packages);
    for (const { code } of bundles.filter((each) => IMPORTS_DATA_FILE.test(each.code))) {
      const paths = [...code.matchAll(SPELLED_OUT)].map(
        ([, literal]) => JSON.parse(literal.replace(/\\(.)/g, (all, char) => (char === 'x' ? '\\u00' : all))) as string,
      );
      for (const path of paths.filter((each) => each !== '' && !isAbsolute(each)))
        if (existsSync(resolve(this.folder, path))) this.dataFiles.add(resolve(this.folder, path));
    }
  }

  /** The job's `dataFile`. */
  readonly dataFile = (path: string, ...spare: unknown[]): string => {
    const found = dataFileIn(this.folder, path, spare);
    this.dataFiles.add(found);
    return found;
  };

  /** What a bundle calls for a package that is not inside it. */
  readonly load = (path: string, name: string): unknown => {
    try {
      return createRequire(join(this.folder, 'job.cjs'))(join(this.folder, path));
    } catch (error) {
      const cure = "The job's own file is loaded here as well as in tasks, so install the package for this system too.";
      throw new Failure(describeLoadFailure(name, error, `here, on ${machineName()}`, cure));
    }
  };

  /** Undefined if there is nothing to ship. */
  async archive(): Promise<Archive | undefined> {
    if (this.packages.length + this.dataFiles.size === 0) return undefined;
    return (await import('./packages/archive.ts')).archiveOf(this.folder, this.packages, [...this.dataFiles]);
  }
}
