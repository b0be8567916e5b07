import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { warnOfLineEnds } from '../streaming/command-line.ts';
import { dfsadmin, getconf, lacking, namenode } from './admin.ts';
import { isFsCommand, runFsShell } from './fs/shell.ts';
import { application, job, logs } from './history.ts';
import type { Session } from './session.ts';
import { streamingJarIn, VERSION } from './settings.ts';

type Command = (args: string[], session: Session) => number | Promise<number>;

const streaming: Command = async (args, session) => (await import('./submit.ts')).submit(args, session);

const COMMON: Record<string, Command> = {
  version: (_, session) => print(session, `Hadoop ${VERSION}\nThis is mrpipe sandbox, which stands in for Hadoop.`),
  classpath: (_, session) => print(session, streamingJarIn(session.settings.home)),
};

const PROGRAMS: Record<string, Record<string, Command>> = {
  hadoop: { fs: runFsShell, dfs: runFsShell, jar, dfsadmin, namenode, job, ...COMMON },
  hdfs: { dfs: runFsShell, dfsadmin, getconf, namenode, ...COMMON },
  yarn: { jar, application, app: application, logs, ...COMMON },
  mapred: { streaming, job, ...COMMON },
};

/** Runs `hadoop`, `hdfs`, `yarn` or `mapred`, and gives its exit code. */
export async function runCommand(program: string, args: readonly string[], given: Session): Promise<number> {
  const words = [...args];
  const session = { ...given };
  while (['--config', '--loglevel', '--daemon'].includes(words[0])) {
    const [option, value] = words.splice(0, 2);
    if (value === undefined) throw new Failure(`${option} needs a value.`);
    if (option === '--config') session.configuration = value;
    // As with the scripts in sbin, there is no daemon to start or stop.
    if (option === '--daemon') return 0;
  }
  const [name, ...rest] = words;
  // A streaming job gives this warning itself.
  if (name !== 'streaming' && name !== 'jar')
    warnOfLineEnds(args, (message) => session.say(`mrpipe: warning: ${message}`));
  const commands = PROGRAMS[program];
  if (name !== undefined && Object.hasOwn(commands, name)) return commands[name](rest, session);
  if (name !== undefined && !/^(-h|--?help)$/.test(name)) throw unknownCommand(program, name);
  print(session, `Usage: ${program} [--config DIR] ${Object.keys(commands).join('|')} ...`);
  return name === undefined ? 1 : 0;
}

/** Points to the program that has the command, where another does. */
function unknownCommand(program: string, name: string): Failure {
  const word = name.replace(/^-+/, '');
  const owner = [program, ...Object.keys(PROGRAMS)].find((each) => Object.hasOwn(PROGRAMS[each], word));
  const meant = owner
    ? `${owner} ${word}`
    : isFsCommand(word) && `${program === 'hdfs' ? 'hdfs dfs' : 'hadoop fs'} -${word}`;
  if (meant) return new Failure(`Apache Hadoop has no command ${program} ${name}. Write ${meant}.`);
  return lacking(`${program} ${name}`, Object.keys(PROGRAMS[program]));
}

function jar([path, ...args]: string[], session: Session): number | Promise<number> {
  if (path === undefined || path.startsWith('-')) {
    throw new Failure(
      `jar needs the name of a jar${path ? `, and got ${path}. Is a shell variable unset?` : '.'}`,
      255,
    );
  }
  if (!/streaming/i.test(basename(path))) {
    const cure = args.some((word) => /^--?(mapper|reducer)$/.test(word))
      ? `For these options, write mapred streaming in place of the command and its jar.`
      : statsOf(path)?.isFile() && !/\.[jw]ar$/i.test(path)
        ? 'A script runs as the -mapper or -reducer of mapred streaming.'
        : 'A job that is written in Java must run on Hadoop.';
    throw new Failure(`${path} is not the streaming jar, and the sandbox has no Java. ${cure}`, 255);
  }
  return streaming(args[0] === 'org.apache.hadoop.streaming.HadoopStreaming' ? args.slice(1) : args, session);
}

function print(session: Session, text: string): number {
  session.write(`${text}\n`);
  return 0;
}
