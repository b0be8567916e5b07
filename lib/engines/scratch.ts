import { mkdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { describeError, Failure, messageOf } from '../base/errors.ts';
import { ownedName, sweep } from '../storage/leftovers.ts';
import type { Progress, Run } from './engine.ts';

const PREFIX = 'mrpipe-run-';
const SILENT: Progress = { update() {}, say() {} };

/** Gives `work` a scratch folder under TMPDIR, and cleans up however it ends. */
export async function withRun<T>(
  { signal, progress = SILENT }: { signal: AbortSignal; progress?: Progress },
  work: (run: Run) => Promise<T>,
): Promise<T> {
  const scratch = makeScratch();
  const cleanUps = [(): Promise<void> => rm(scratch, { recursive: true, force: true, maxRetries: 3 })];
  try {
    return await work({ scratch, signal, progress, defer: (cleanUp) => cleanUps.unshift(cleanUp) });
  } finally {
    for (const cleanUp of cleanUps) {
      await cleanUp().catch((error: unknown) => progress.say(`mrpipe: could not clean up: ${describeError(error)}`));
    }
  }
}

const kept = new Set<string>();

/** A scratch folder that outlasts a run. It goes when the process ends, unless it is removed before. */
export function keepScratch(): { folder: string; remove(): Promise<void> } {
  const folder = makeScratch();
  if (kept.size === 0) process.on('exit', removeKept);
  kept.add(folder);
  return {
    folder,
    async remove() {
      await rm(folder, { recursive: true, force: true });
      if (kept.delete(folder) && kept.size === 0) process.off('exit', removeKept);
    },
  };
}

function removeKept(): void {
  for (const folder of kept) rmSync(folder, { recursive: true, force: true });
}

function makeScratch(): string {
  sweep(tmpdir(), PREFIX);
  const scratch = resolve(tmpdir(), ownedName(PREFIX));
  try {
    mkdirSync(scratch, { mode: 0o700 });
  } catch (error) {
    throw new Failure(
      `cannot keep temporary files in ${tmpdir()} (${messageOf(error)}). Set TMPDIR to a folder with room that you can write.`,
    );
  }
  return scratch;
}
