import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../base/errors.ts';

/** A name for a temporary folder that says which process owns it, so that `sweep` can tell when that has died. */
export function ownedName(prefix: string): string {
  // It need only differ from this process's other names, and loading node:crypto would slow every start.
  const unique = Math.floor(Math.random() * 2 ** 32)
    .toString(16)
    .padStart(8, '0');
  return `${prefix}${machine()}-${process.pid}-${unique}`;
}

/** Another owned name beside a draft, for the folder that it replaces. A later run sweeps that up if this one is killed. */
export function retiredName(draft: string): string {
  return draft.replace(/.$/, (last) => (last === '0' ? '1' : '0'));
}

/** The id of the process in which `ownedName(prefix)` gave `name`, if that was on this machine. */
export function ownerOf(name: string, prefix: string): number | undefined {
  if (!name.startsWith(prefix)) return undefined;
  const start = `${prefix}${machine()}-`;
  const pid = name.startsWith(start) ? /^(\d+)-[0-9a-f]{8}$/.exec(name.slice(start.length))?.[1] : undefined;
  return pid === undefined ? undefined : Number(pid);
}

/** Whether `name` came from `ownedName(prefix)` in a process of this machine that is gone. */
export function isAbandoned(name: string, prefix: string): boolean {
  const pid = ownerOf(name, prefix);
  if (pid === undefined) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Removes what killed runs left in a local folder. What cannot be removed stays, as that must not fail this run. */
export function sweep(parent: string, prefix: string): void {
  for (const name of attempt(() => readdirSync(parent)) ?? []) {
    if (isAbandoned(name, prefix)) attempt(() => rmSync(join(parent, name), { recursive: true, force: true }));
  }
}

// Process ids mean something only on one host, and on Linux only within one container.
function machine(): string {
  const container = attempt(() => readlinkSync('/proc/self/ns/pid')) ?? '';
  return `${hostname().slice(0, 40)}${container.replace(/\D/g, '').slice(-5)}`.replace(/[^\w]/g, '');
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
