import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { statsOf } from '../../base/files.ts';
import { cacheEntry, hashOf, writeScript } from './cache.ts';

// What was worked out from some files is kept for as long as all of them stay as they were.

const FILE = 'memory.json';
// File systems keep times in steps, and a second change within one step would not show.
const STEP_MS = { fine: 50, wholeSeconds: 2050 };

interface Memory<Value> {
  value: Value;
  stamps: [path: string, stamp: string][];
}

/**
 * Changes whenever what is at a path does. A size and a time of change can be copied, but not an inode's number with
 * the time of its last change. For a folder it says only where that is, unless the path ends in a slash.
 */
export function stampOf(path: string): string {
  const stats = statsOf(path);
  if (!stats) return '';
  const place = realpathSync.native(path);
  if (stats.isDirectory() && !path.endsWith('/')) return place;
  return [place, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(' ');
}

export function recall<Value>(key: unknown): Value | undefined {
  try {
    const { value, stamps } = JSON.parse(readFileSync(pathOf(key), 'utf8')) as Memory<Value>;
    return stamps.every(([path, stamp]) => stampOf(path) === stamp) ? value : undefined;
  } catch {
    // It is then worked out again.
    return undefined;
  }
}

/** Keeps a value that was worked out from `paths`, unless one may have changed since that began, at `startedAt`. */
export function remember(key: unknown, value: unknown, paths: readonly string[], startedAt: number): void {
  const stamps = paths.map((path): [string, string] => [path, stampOf(path)]);
  const isRecent = (path: string): boolean => {
    const stats = statsOf(path);
    if (!stats || (stats.isDirectory() && !path.endsWith('/'))) return false;
    return stats.ctimeMs > startedAt - (stats.ctimeMs % 1000 === 0 ? STEP_MS.wholeSeconds : STEP_MS.fine);
  };
  if (!paths.some(isRecent))
    writeScript(pathOf(key), JSON.stringify({ value, stamps } satisfies Memory<unknown>), 0o644);
}

function pathOf(key: unknown): string {
  return join(cacheEntry(hashOf(JSON.stringify(key))), FILE);
}
