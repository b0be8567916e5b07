import { takeGenericFlags } from '../../streaming/command-line.ts';
import { InvalidPath } from '../../streaming/file-systems.ts';
import { type Session, sessionPropertiesOf } from '../session.ts';
import { BadArguments, Call, type FsCommand } from './call.ts';
import { CHANGING } from './changing.ts';
import { COPYING } from './copying.ts';
import { LISTING } from './listing.ts';
import { PERMISSIONS } from './permissions.ts';
import { READING } from './reading.ts';

const COMMANDS = new Map<string, FsCommand>(
  Object.entries({ ...LISTING, ...READING, ...COPYING, ...CHANGING, ...PERMISSIONS }),
);
const DEPRECATED = new Map(Object.entries({ lsr: 'ls -R', rmr: '-rm -r', dus: 'du -s' }));
const USAGE = 'Usage: hadoop fs [generic options]';
const BAD_USAGE = 255;

export function isFsCommand(name: string): boolean {
  return COMMANDS.has(name) || DEPRECATED.has(name);
}

/** Runs `hadoop fs`, and gives its exit code. */
export async function runFsShell(args: readonly string[], session: Session): Promise<number> {
  const words = [...args];
  const flags = takeGenericFlags(words);
  const [word = '', ...rest] = words;
  if (word === '-help' || word === '-usage') return printUsage(rest, session);
  const name = word.slice(1);
  const replacement = DEPRECATED.get(name);
  const [current, ...implied] = replacement?.replace(/^-/, '').split(' ') ?? [name];
  const command = word.startsWith('-') ? COMMANDS.get(current) : undefined;
  if (!command) {
    const hint = COMMANDS.has(word) ? `\nDid you mean -${word}?  This command begins with a dash.` : '';
    if (word) session.say(`${word}: Unknown command in the sandbox${hint}`);
    session.say(usageOfAll());
    return BAD_USAGE;
  }
  if (replacement) session.say(`${name}: DEPRECATED: Please use '${replacement}' instead.`);
  const call = new Call(name, session, await sessionPropertiesOf(session, flags));
  try {
    call.parse([...implied, ...rest], command);
    await command.run(call);
  } catch (error) {
    if (error instanceof BadArguments || error instanceof InvalidPath) {
      session.say(`${word}: ${error.message}\n${USAGE} -${current} ${command.usage}`);
      return BAD_USAGE;
    }
    call.report(error);
  }
  return call.hasFailed ? 1 : 0;
}

function printUsage(names: readonly string[], session: Session): number {
  const unknown = names.find((name) => !COMMANDS.has(name));
  if (unknown !== undefined) {
    session.say(`\`${unknown}': Unknown command in the sandbox`);
    return BAD_USAGE;
  }
  const lines = names.map((name) => `${USAGE} -${name} ${COMMANDS.get(name)?.usage}`);
  session.write(`${lines.join('\n') || usageOfAll()}\n`);
  return 0;
}

function usageOfAll(): string {
  return [USAGE, ...[...COMMANDS].map(([name, { usage }]) => `\t[-${name} ${usage}]`).sort()].join('\n');
}
