import { existsSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { describeError, Failure } from '../base/errors.ts';
import { isOwnManifest, MANIFEST_FILE, OMITTED_FILE, REJECTS_FILE, SUCCESS_FILE } from '../protocol/folder-format.ts';
import { hasColon, lastName } from './hadoop/paths.ts';
import { ownedName, sweep } from './leftovers.ts';
import { localPath } from './local.ts';
import { storageFor } from './storage-for.ts';
import { isRemote, type Storage } from './storage.ts';

// Hadoop and mrpipe both skip names that start with a dot, so neither reads a draft as input.
const DRAFT_PREFIX = '.mrpipe-draft-';

// All that `run` and `ingest` put in a folder.
const OWN_FILES = [MANIFEST_FILE, SUCCESS_FILE, REJECTS_FILE, OMITTED_FILE];
const PART = /^part-\d{5,}(\.csv)?$/;

interface Rules {
  overwrite: boolean;
  /** Paths that must survive. */
  inputs: readonly string[];
}

/**
 * Makes a folder appear only when it is complete: `fill` writes a draft beside it, which is then renamed.
 * Leave a `_manifest.json` with a `formatVersion` and a `job` or `dataset`, as that is how `--overwrite` knows a folder of ours.
 */
export async function writeFolder<T>(target: string, rules: Rules, fill: (draft: string) => Promise<T>): Promise<T> {
  const storage = await storageFor(target);
  const path = isRemote(target) ? target.replace(/\/+$/, '') : realPath(target);
  if (isRemote(path) && hasColon(path))
    throw new Failure(`Hadoop cannot write ${target}, as it has a colon. Choose another --output.`);
  await checkTarget(storage, path, target, rules);
  const parent = path.slice(0, path.lastIndexOf('/') + 1);
  const draft = parent + ownedName(DRAFT_PREFIX);
  if (!isRemote(path)) makeLocalDraft(parent, draft, target);
  try {
    const result = await fill(draft);
    // The target is checked again, as someone may have written there during the run.
    await storage.publish(draft, path, rules.overwrite && (await checkTarget(storage, path, target, rules)));
    return result;
  } catch (error) {
    await storage.remove(draft).catch(() => {});
    throw error;
  }
}

async function checkTarget(storage: Storage, path: string, name: string, rules: Rules): Promise<boolean> {
  const entries = await contentsOf(storage, path);
  if (entries === undefined) return false;
  const held = rules.inputs.find((input) => `${comparable(input)}/`.startsWith(`${comparable(path)}/`));
  if (held) throw new Failure(`the output folder ${name} holds the input ${held}. Choose another --output.`);
  const manifest = entries.some((entry) => entry.name === MANIFEST_FILE && entry.isFile)
    ? await text(storage.read(`${path}/${MANIFEST_FILE}`))
    : '';
  // Other tools write a `_manifest.json` with a version too.
  if (!isOwnManifest(manifest, name) || !/"(job|dataset)"\s*:/.test(manifest))
    throw new Failure(
      `${name} already exists, and mrpipe did not write it, so it is never replaced. Choose another --output.`,
    );
  if (!rules.overwrite) throw new Failure(`${name} already exists. Choose another --output, or add --overwrite.`);
  const foreign = entries.find((entry) => !entry.isFile || !isOwnName(entry.name))?.name;
  if (foreign) {
    throw new Failure(
      `${name} holds ${foreign}, which mrpipe did not write. Move that out, or choose another --output.`,
    );
  }
  return true;
}

function isOwnName(name: string): boolean {
  // Hadoop keeps a checksum beside each file that it puts on a local disk.
  const plain = /^\.(.+)\.crc$/.exec(name)?.[1] ?? name;
  return OWN_FILES.includes(plain) || PART.test(plain);
}

/** What is in a folder at this moment. A file holds nothing, and a path with nothing at it gives undefined. */
async function contentsOf(storage: Storage, path: string): Promise<{ name: string; isFile: boolean }[] | undefined> {
  if (!isRemote(path))
    return (await storage.entries(path))?.map((name) => ({ name, isFile: lstatSync(`${path}/${name}`).isFile() }));
  const { entriesIn } = await import('./hadoop/listing.ts');
  return (await entriesIn(path))?.map((entry) => ({ name: lastName(entry.path), isFile: !entry.isFolder }));
}

function makeLocalDraft(parent: string, draft: string, name: string): void {
  try {
    sweep(parent, DRAFT_PREFIX);
    mkdirSync(draft, { recursive: true });
  } catch (error) {
    throw new Failure(`cannot write the output folder ${name}: ${describeError(error)}`);
  }
}

// `hdfs:///a` and `hdfs://namenode/a` may be one place, so the host is left out.
function comparable(path: string): string {
  return isRemote(path) ? path.replace(/^([^:]+:)(\/\/[^/]*)?/, '$1') : realPath(path);
}

function realPath(path: string): string {
  const absolute = resolve(localPath(path));
  return existsSync(absolute) ? realpathSync(absolute) : absolute;
}
