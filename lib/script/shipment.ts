import { existsSync, mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { extract } from 'tar/extract';
import { messageOf } from '../base/errors.ts';
import { ARCHIVE_SUFFIX, machineName, type Shipment } from '../protocol/shipment.ts';
import { describeLoadFailure } from './package-failure.ts';

// Only the scripts of a job that ships something have this module, which runs before any of the job's code.

export interface OpenShipment {
  /** Where the job's folder now is. */
  folder: string;
  /** Loads a package's file, by its path from that folder. */
  load: (path: string, name: string) => unknown;
}

/** Finds the archive beside the script or in the working folder, where an engine puts it, and unpacks it if need be. */
export function openShipment({ name, home, builtOn }: Shipment, scriptFolder: string): OpenShipment {
  const file = name + ARCHIVE_SUFFIX;
  const found = [scriptFolder, '.'].map((folder) => join(folder, file)).find((path) => existsSync(path));
  if (found === undefined)
    fail(
      `this script needs ${file}, which holds its job's packages and data files. Put that beside it, or ship it too.`,
    );
  const folder = join(unpacked(realpathSync(found), name), home);
  const load = createRequire(join(folder, 'job.cjs'));
  return {
    folder,
    load(path, packageName) {
      try {
        return load(join(folder, path)) as unknown;
      } catch (error) {
        const cure = `It was installed on ${builtOn}. Install it for the workers' system too, or run mrpipe on one.`;
        return fail(describeLoadFailure(packageName, error, `on this worker, ${machineName()}`, cure));
      }
    },
  };
}

/** The launcher's cache has the folder beside the archive, and so does Spark. Elsewhere a task makes its own. */
function unpacked(archive: string, name: string): string {
  const beside = join(archive, '..', name);
  // Code is run from it, so another user must not have put it there.
  if (statSync(beside, { throwIfNoEntry: false })?.uid === statSync(archive).uid) return beside;
  try {
    const folder = mkdtempSync(join(tmpdir(), 'mrpipe-unpacked-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    extract({ file: archive, cwd: folder, sync: true, strict: true, preserveOwner: false });
    return join(folder, name);
  } catch (error) {
    return fail(`cannot unpack ${archive} in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR to a folder with room.`);
  }
}

/** A throw could be caught by the job, which would then go on without a package that the launcher had. */
function fail(message: string): never {
  console.error(`mrpipe: ${message}`);
  return process.exit(1);
}
