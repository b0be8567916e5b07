import { lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { chunksOfFile } from '../base/descriptors.ts';
import { statsOf } from '../base/files.ts';
import { TaskFailed, type TaskFailure } from '../engines/task-failure.ts';
import { AUTO_INPUT, COMBINE_INPUT, formOf, inputFormatOf, N_LINE_INPUT } from '../hadoop/formats.ts';
import { flagOf } from '../hadoop/properties.ts';
import type { Command, Step } from '../hadoop/step.ts';
import { stockClassNamed } from './classes.ts';
import { isInstalled, missingInterpreter } from './interpreters.ts';
import { howToShip, shippedPathOf } from './shipping-advice.ts';

/** A script that failed, and the job that it is part of. */
interface Suspect extends TaskFailure {
  job: Step;
  role: string;
  command: Command;
}

const INTERPRETERS: Record<string, string> = {
  py: 'python3',
  rb: 'ruby',
  pl: 'perl',
  js: 'node',
  cjs: 'node',
  mjs: 'node',
  r: 'Rscript',
  php: 'php',
  awk: 'awk -f',
};
const KNOWN_PROGRAM = /^(python|pypy|ruby|perl|node|nodejs|Rscript|php|java|lua|julia|[gm]?awk|bash|zsh)[\d.]*$/;

// How each language says that it lacks a module, and how it is told to look in the task's folder.
const MODULES = [
  { missing: /No module named '?(\w+)/, endings: ['.py', ''], variable: 'PYTHONPATH' },
  { missing: /Can't locate (\w+)[\w/]*\.pm in @INC/, endings: ['.pm', ''], variable: 'PERL5LIB' },
  {
    missing: /cannot load such file -- (?:\S*\/)?([\w-]+)/,
    endings: ['.rb', ''],
    variable: 'RUBYLIB',
    first: 'load it with require, and ',
  },
  {
    missing: /Cannot find module '(?:[^']*\/)?([^'/]+)'/,
    endings: ['', '.js', '.cjs', '.json'],
    variable: 'NODE_OPTIONS',
    value: '--preserve-symlinks-main',
  },
];
const REDUCER_WORDS: [typed: RegExp, meant: string][] = [
  [/^(none|null)$/i, 'NONE'],
  [/^ag+reg/i, 'aggregate'],
];
const NO_FILE = /No such file|ENOENT|(cannot|can't|could not|couldn't|unable to) open/i;

/**
 * Adds the likely cause and its cure to a task's failure, where the mistake is one of the common ones. The job's files
 * are the user's own, and its archives are the unpacked ones.
 */
export function withAdvice(error: unknown, job: Step): unknown {
  if (!(error instanceof TaskFailed)) return error;
  const failure = { ...error, exitCode: error.scriptExitCode } as unknown as TaskFailure;
  const role = /^the (mapper|combiner|reducer) /.exec(failure.cause ?? '')?.[1] as 'mapper' | undefined;
  const command = role && job[role];
  const rules = [onProgram, onFirstLine, onModule, onOffsetInError, onDataFile, onGrep, onOffset];
  const advice = command && rules.map((rule) => rule({ ...failure, job, role, command })).find(Boolean);
  return advice ? new TaskFailed({ ...failure, advice }) : error;
}

/** The first bytes of a script, as Latin-1. */
export function startOf(path: string): string {
  const [start] = chunksOfFile(path, 4096);
  return start?.toString('latin1') ?? '';
}

/** The file that a task reaches by this word of a command, if there is one. */
function fileSeenAs(word: string, job: Step): string | undefined {
  const paths = [(isAbsolute(word) || job.workingFolder) && resolve(word), shippedPathOf(word, job)];
  return paths.find((path) => path && statsOf(path)?.isFile()) || undefined;
}

function onProgram({ cause = '', command: [program], job, role }: Suspect): string | undefined {
  if (!cause.includes('nor on the PATH')) return undefined;
  const inArchive = shippedPathOf(program, job);
  if (inArchive && program.includes('/')) return onShippedProgram(program, inArchive);
  if (KNOWN_PROGRAM.test(basename(program))) return missingInterpreter(program, (other) => `${other} in the command`);
  const shipped = job.files.find(({ path }) => basename(path) === basename(program));
  if (shipped) return `Tasks see a shipped file by its bare name. Write ${shipped.name} in the command.`;
  if (statsOf(program)?.isFile()) return `It is here, but was not shipped. ${howToShip(job)}`;
  const meant =
    stockClassNamed(role, program) ?? (role === 'reducer' && REDUCER_WORDS.find(([typed]) => typed.test(program))?.[1]);
  if (meant) return `If you mean Hadoop's own, write -${role} ${meant}.`;
  if (isAbsolute(program)) return `There is no ${program} on this machine. Check the path.`;
  return 'If it is a script of your own, ship it with -files. Otherwise, check its spelling or install it.';
}

function onShippedProgram(program: string, path: string): string {
  const [archive, ...rest] = program.replace(/^(\.\/)+/, '').split('/');
  const folder = path.slice(0, path.length - rest.join('/').length);
  if (statsOf(path, lstatSync)?.isSymbolicLink()) {
    return `${program} is a link that leads to nothing on this machine. Pack the program itself, as venv does with --copies.`;
  }
  if (!statsOf(folder)?.isDirectory())
    return `${archive} is a file. To have it unpacked, ship it with -archives, as a .zip, .tar or .tar.gz.`;
  const names = readdirSync(folder);
  const top = names.find((name) => statsOf(resolve(folder, name, ...rest)));
  if (top) return `${archive} holds the folder ${top}. Write ${[archive, top, ...rest].join('/')} in the command.`;
  return `${archive} has no ${rest.join('/')}. It holds ${names.slice(0, 10).join(', ')}.`;
}

function onFirstLine({ command: [program], job, exitCode, cause = '' }: Suspect): string | undefined {
  const path = fileSeenAs(program, job);
  const start = path && startOf(path);
  if (!start || start.includes('\0')) return undefined;
  const line = `The #! line (shebang) of ${program}`;
  if (start.startsWith('\xef\xbb\xbf#!')) return `${line} follows a byte order mark. Save it as UTF-8 without one.`;
  if (/^#![^\n]*\r\n/.test(start)) return `${line} ends in CRLF. Save the script with LF line ends.`;
  const [, interpreter, options] = /^#! *(?:\S*\/env +(?:-S +)?)?(\S+) *(.*)/.exec(start) ?? [];
  if (interpreter) {
    const cannotRun = exitCode === 127 || exitCode === 126 || cause.includes('could not be started');
    if (cannotRun && /^(usr|bin)\//.test(start.slice(2).trimStart())) return `${line} needs a / before its path.`;
    if (cannotRun && /^#! *\S*\/env /.test(start) && !statsOf(/\S+/.exec(start.slice(2))?.[0] ?? '')) {
      return `${line} names an env that does not exist. Write #!/usr/bin/env.`;
    }
    if (!cannotRun || isInstalled(interpreter)) return undefined;
    // The kernel hands env the rest of the line as one word, unless -S has it split.
    const lineWith = (other: string): string => (options ? `-S ${other} ${options.trim()}` : other);
    return missingInterpreter(interpreter, (other) => `#!/usr/bin/env ${lineWith(other)} on its #! line`);
  }
  if (/^\s*#\s*!|^\s*[#!]\s*\/(usr|bin)\//m.test(start)) {
    return `${line} is spoilt, so sh read the script. The file's first two bytes must be #!.`;
  }
  const wanted = INTERPRETERS[/\.(\w+)$/.exec(program)?.[1].toLowerCase() ?? ''];
  if (!wanted && !/^(import|from|def|use|require) /m.test(start)) return undefined;
  const cure = wanted ? `Start it with #!/usr/bin/env ${wanted.includes(' ') ? '-S ' : ''}${wanted}` : 'Add one';
  return `${program} has no #! line (shebang), so sh read it. ${cure}, or name its interpreter in the command.`;
}

function onModule({ stderr, job, command }: Suspect): string | undefined {
  for (const { missing, endings, variable, value, first = '' } of MODULES) {
    const name = missing.exec(stderr)?.[1];
    if (name === undefined) continue;
    // Of two -cmdenv for one variable only the last counts, so this one keeps the folders that the job has.
    const folders = job.env[variable] ? `${job.env[variable]}:.` : '.';
    const cure = `${first}add -cmdenv ${variable}=${value ?? folders}${job.env[variable] ? ' in place of the one that you have' : ''}`;
    const names = endings.map((ending) => name + ending);
    const shipped = [...job.files, ...job.archives].find((file) => names.includes(file.name));
    if (shipped) {
      return `${shipped.name} was shipped, but each shipped file is a link into a folder of its own, so it is not beside the script. To find it, ${cure}`;
    }
    const local = names.map((each) => localFile(each, job)).find(Boolean);
    // This is how Node says that the script itself is missing.
    if (local && command.includes(local)) return `${local} was not shipped. ${howToShip(job)}`;
    if (local) return `${local} was not shipped. ${howToShip(job, local)} Then ${cure}`;
    return `The module ${name} is not installed for tasks, which do not get your shell's variables. Install it on every worker, or ship it with -files or -archives.`;
  }
  return undefined;
}

function onDataFile({ stderr, job }: Suspect): string | undefined {
  const lines = stderr.split('\n').filter((line) => NO_FILE.test(line));
  // The last word of such a line that names a file is the one at fault. An earlier one is often the script itself.
  for (const word of lines.flatMap((line) => line.match(/[^\s'"`‘’:,()[\]]+/g) ?? []).reverse()) {
    if (fileSeenAs(word, job) || !/\w/.test(word)) continue;
    const shipped = job.files.find(({ path, name }) => [basename(path), name].includes(basename(word)));
    if (shipped) return `${shipped.name} was shipped, and is in the task's working folder. Open it by that bare name.`;
    const local = localFile(word, job) ?? (word.includes('/') ? localFile(basename(word), job) : undefined);
    if (local && statsOf(local)?.isFile()) {
      return `${local} was not shipped, so tasks cannot see it. ${howToShip(job, local)}${word === local ? '' : ` Open it as ${basename(local)}.`}`;
    }
  }
  return undefined;
}

function onGrep({ command, exitCode, stderr, job, role }: Suspect): string | undefined {
  if (exitCode !== 1 || stderr.trim() !== '') return undefined;
  const texts = command.flatMap((word) =>
    [word, fileSeenAs(word, job)].map((text, at) => (at && text ? startOf(text) : text)),
  );
  if (!texts.some((text) => /(^|[\s|/;])(z?[ef]?grep|rg)(\s|$)/.test(text ?? ''))) return undefined;
  return `grep exits with 1 when no line of a task's input matches. Add -D stream.non.zero.exit.is.failure=false, or use awk '/PATTERN/' as the ${role}.`;
}

function onOffsetInError(suspect: Suspect): string | undefined {
  return /(^|\W)\d+('\$')?(\t|\\t)/m.test(suspect.stderr) ? onOffset(suspect) : undefined;
}

function onOffset({ role, job: { properties }, exitCode, stderr }: Suspect): string | undefined {
  const format = inputFormatOf(properties);
  const givesOffsets =
    [N_LINE_INPUT, COMBINE_INPUT, AUTO_INPUT].includes(format) &&
    formOf(properties, 'map.input') === 'text' &&
    !flagOf(properties, 'stream.map.input.ignoreKey', false);
  if (role !== 'mapper' || !givesOffsets || exitCode === undefined || /syntax ?error/i.test(stderr)) return undefined;
  return (
    `${format.replace(/.*\./, '')} puts the offset of each line of text and a tab before it. ` +
    'If the mapper expects the line alone, add -D stream.map.input.ignoreKey=true before -input.'
  );
}

/** A file of this name in the submitter's folder, or beside one that was shipped. */
function localFile(name: string, { files }: Step): string | undefined {
  const folders = ['.', ...files.map(({ path }) => dirname(path))];
  const found = isAbsolute(name)
    ? undefined
    : folders.map((folder) => resolve(folder, name)).find((path) => statsOf(path));
  return found && relative('.', found);
}
