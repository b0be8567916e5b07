import { existsSync, mkdtempSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Failure, UsageError } from '../../base/errors.ts';
import type { ShippedFile } from '../../hadoop/step.ts';
import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { tidy } from '../../storage/hadoop/listing.ts';
import { encodedUri, hasGlob, lastName, literal, pathPart } from '../../storage/hadoop/paths.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { EngineSettings, Run } from '../engine.ts';

const SHIPPED_NAME = 'mrpipe-node';
const BYTES_PER_REDUCER = { light: 1 << 30, heavy: 32 << 20 };
const MOST_REDUCERS = 999;

export function defaultReducers(inputBytes: number, heavy: boolean): number {
  return Math.max(1, Math.min(MOST_REDUCERS, Math.ceil(inputBytes / BYTES_PER_REDUCER[heavy ? 'heavy' : 'light'])));
}

/** Whether every part of Hadoop, Spark and Hive takes a path as it stands. */
export function isPlain(path: string): boolean {
  return /^[\w./=+@-]+$/.test(pathPart(path));
}

/** The folder in which runs make their own, or undefined if Hadoop's file system is this machine's. */
export async function stagingParent(given: string | undefined, signal?: AbortSignal): Promise<string | undefined> {
  if (given !== undefined) {
    if (hasGlob(given) || given.includes(','))
      throw new Failure(`Hadoop would take ${given} for a pattern. Choose a --staging with a plainer name.`);
    return isRemote(given) ? tidy(given).replace(/\/$/, '') : resolve(localPath(given));
  }
  // This is the one command that names the default file system, and it also shows that it answers.
  const usage = await fsShell(['-df'], { signal });
  // Under viewfs it lists what is mounted instead.
  if (usage.includes('Mounted on')) return 'viewfs:///tmp';
  const root = /^([a-z][a-z0-9+.-]*:\S+)/m.exec(usage)?.[1] ?? '';
  return isRemote(root) ? `${root.replace(/\/+$/, '')}/tmp` : undefined;
}

/** Copies folders from the cluster into the run's scratch folder, in one call, and says where each is. */
export async function fetchFolders(folders: string[], { scratch, signal }: Run): Promise<string[]> {
  const local = mkdtempSync(join(scratch, 'fetched-'));
  await hadoopClient().collect(local, async (path) => {
    await fsShell(['-get', ...folders.map(literal), encodedUri(path)], { signal });
  });
  return folders.map((folder) => join(local, lastName(folder)));
}

/** How tasks call Node, and the binary to ship if they are to bring their own. */
export function workerNode({ node, shipNode }: EngineSettings): { program: string; files: ShippedFile[] } {
  if (!shipNode) return { program: node ?? 'node', files: [] };
  if (node !== undefined && !existsSync(node))
    throw new UsageError(
      `there is no file ${node}. With --ship-node, --node names the binary here that is to be sent.`,
    );
  if (node === undefined && !isSelfContained()) {
    throw new UsageError(
      `${process.execPath} would not run on a Linux worker by itself. ` +
        'Unpack a Linux build from nodejs.org, and add --node with the path of its bin/node.',
    );
  }
  return {
    program: `./${SHIPPED_NAME}`,
    files: [{ path: realpathSync(node ?? process.execPath), name: SHIPPED_NAME }],
  };
}

/** A distribution's own Node is a small program that loads libnode. */
function isSelfContained(): boolean {
  return (
    process.platform === 'linux' && `${(process.config.variables as { node_shared?: boolean }).node_shared}` !== 'true'
  );
}
