import { BadArguments, type Call, type FsCommand } from './call.ts';
import type { Item } from './item.ts';

const NAME = '[-+_./@a-zA-Z0-9]';
const STICKY = 0o1000;

/** The commands that set a file's attributes. */
export const PERMISSIONS: Record<string, FsCommand> = {
  chmod: { usage: '[-R] <MODE[,MODE]... | OCTALMODE> PATH...', takes: [2], takesDashes: true, run: chmod },
  chown: {
    usage: '[-R] [OWNER][:[GROUP]] PATH...',
    takes: [2],
    run: (call) => chown(call, call.args[0], '[owner][:group].'),
  },
  chgrp: { usage: '[-R] GROUP PATH...', takes: [2], run: (call) => chown(call, `:${call.args[0]}`, 'group') },
  setrep: { usage: '[-R] [-w] <rep> <path> ...', takes: [2], run: setrep },
};

function chmod(call: Call): void {
  const [text, ...paths] = call.args;
  const change = parseMode(text);
  call.walk(call.expand(paths), call.has('R'), (item) => {
    call.attributes.set(item.location, { mode: change(call.attributes.of(item).mode, item.isFolder) });
  });
}

/** Unlike chmod(1), Hadoop keeps only the last clause for each of user, group and others. */
function parseMode(text: string): (mode: number, isFolder: boolean) => number {
  if (/^\+?[01]?[0-7]{3}$/.test(text)) return () => parseInt(text, 8);
  const clauses = text.split(',').map((clause) => {
    const [, who, sign, letters] = /^([ugoa]*)[+=-]*([+=-])([rwxXt]+)$/.exec(clause.trim()) ?? [];
    if (!sign) throw new BadArguments(`chmod : mode '${text}' does not match the expected pattern.`);
    return { who: who.replaceAll('a', '') || 'ugo', sign, letters };
  });
  return (before, isFolder) => {
    let mode = before;
    for (const [index, party] of [...'ogu'].entries()) {
      const { sign, letters = '' } = clauses.findLast(({ who }) => who.includes(party)) ?? {};
      const bit = (letter: string, value: number): number => (letters.includes(letter) ? value : 0);
      const canRun = isFolder || (before & 0o111) !== 0;
      const named = (bit('r', 4) | bit('w', 2) | bit('x', 1) | (canRun ? bit('X', 1) : 0)) << (3 * index);
      const [bits, all] = index === 0 ? [named | bit('t', STICKY), 7 | STICKY] : [named, 7 << (3 * index)];
      mode = sign === '-' ? mode & ~bits : sign === '=' ? (mode & ~all) | bits : mode | bits;
    }
    return mode;
  };
}

function chown(call: Call, text: string, pattern: string): void {
  const [, owner, group] = new RegExp(`^(${NAME}+)?(?::(${NAME}*))?$`).exec(text.trim()) ?? [];
  if (!owner && !group) throw new BadArguments(`'${call.args[0]}' does not match expected pattern for ${pattern}`);
  call.walk(call.expand(call.args.slice(1)), call.has('R'), ({ location }) => {
    call.attributes.set(location, { ...(owner && { owner }), ...(group && { group }) });
  });
}

function setrep(call: Call): void {
  const [text, ...paths] = call.args;
  const replication = /^\+?\d{1,4}$/.test(text) ? Number(text) : 0;
  if (replication < 1) throw new BadArguments('replication must be >= 1');
  const files: Item[] = [];
  call.walk(call.expand(paths), true, (item) => {
    if (item.isFolder) return;
    call.attributes.set(item.location, { replication });
    call.print(`Replication ${replication} set: ${item.shown}`);
    files.push(item);
  });
  if (call.has('w')) for (const { shown } of files) call.print(`Waiting for ${shown} ... done`);
}
