import { accessSync, lstatSync, type Stats, statSync } from 'node:fs';
import { delimiter } from 'node:path';

/** Undefined for a path that is missing or cannot be reached. */
export function statsOf(path: string, stat: (path: string) => Stats = statSync): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}

/** Whether anything has this name, even a link that leads nowhere. */
export function isTaken(path: string): boolean {
  return statsOf(path, lstatSync) !== undefined;
}

/** Whether it is a file for which this user has a permission, such as `constants.X_OK`. */
export function isFileWith(permission: number, path: string): boolean {
  const permitted = (): Stats => (accessSync(path, permission), statSync(path));
  return statsOf(path, permitted)?.isFile() ?? false;
}

export function foldersOnPath(): string[] {
  return (process.env.PATH ?? '').split(delimiter).filter(Boolean);
}

/** Whether a path is a folder or lies below it, going by their text alone. */
export function isWithin(path: string, folder: string): boolean {
  return `${path}/`.startsWith(folder.replace(/\/?$/, '/'));
}
