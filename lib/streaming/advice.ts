import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { chunksOfFile } from '../base/descriptors.ts';
import { foldersOnPath, statsOf } from '../base/files.ts';
import { TaskFailed, type TaskFailure } from '../engines/task-failure.ts';
import type { Command, Step } from '../hadoop/step.ts';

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
  { missing: /No module named '?(\w+)/, endings: ['.py', ''], cure: 'add -cmdenv PYTHONPATH=.' },
  { missing: /Can't locate (\w+)[\w/]*\.pm in @INC/, endings: ['.pm', ''], cure: 'add -cmdenv PERL5LIB=.' },
  {
    missing: /cannot load such file -- (?:\S*\/)?([\w-]+)/,
    endings: ['.rb', ''],
    cure: 'load it with require, and add -cmdenv RUBYLIB=.',
  },
  {
    missing: /Cannot find module '(?:[^']*\/)?([^'/]+)'/,
    endings: ['', '.js', '.cjs', '.json'],
    cure: 'add -cmdenv NODE_OPTIONS=--preserve-symlinks-main',
  },
];
const NO_FILE = /No such file|ENOENT|(cannot|can't|could not|couldn't|unable to) open/i;

/** Adds the likely cause and its cure to a task's failure, where the mistake is one of the common ones. */
export function withAdvice(error: unknown, job: Step): unknown {
  if (!(error instanceof TaskFailed)) return error;
  const failure = { ...error, exitCode: error.scriptExitCode } as unknown as TaskFailure;
  const role = /^the (mapper|combiner|reducer) /.exec(failure.cause ?? '')?.[1] as 'mapper' | undefined;
  const command = role && job[role];
  const rules = [onProgram, onFirstLine, onModule, onDataFile, onGrep];
  const advice = command && rules.map((rule) => rule({ ...failure, job, role, command })).find(Boolean);
  return advice ? new TaskFailed({ ...failure, advice }) : error;
}

/** The first bytes of a script, as Latin-1. */
export function startOf(path: string): string {
  const [start] = chunksOfFile(path, 4096);
  return start?.toString('latin1') ?? '';
}

/** The file that a task reaches by this word of a command, if there is one. */
function fileSeenAs(word: string, { files, archives, workingFolder }: Step): string | undefined {
  const [first, ...rest] = word.replace(/^(\.\/)+/, '').split('/');
  const shipped = [...files, ...archives].find(({ name }) => name === first);
  const paths = [(isAbsolute(word) || workingFolder) && resolve(word), shipped && resolve(shipped.path, ...rest)];
  return paths.find((path) => path && statsOf(path)?.isFile()) || undefined;
}

function onProgram({ cause = '', command: [program], job }: Suspect): string | undefined {
  if (!cause.includes('nor on the PATH')) return undefined;
  if (KNOWN_PROGRAM.test(basename(program))) return missingInterpreter(program, 'in the command');
  const shipped = job.files.find(({ path }) => basename(path) === basename(program));
  if (shipped) return `Tasks see a shipped file by its bare name. Write ${shipped.name} in the command.`;
  if (statsOf(program)?.isFile()) return `It is here, but was not shipped. Add -files ${program} before -input.`;
  if (isAbsolute(program)) return `There is no ${program} on this machine. Check the path.`;
  return 'If it is a script of your own, ship it with -files. Otherwise, check its spelling or install it.';
}

function onFirstLine({ command: [program], job, exitCode, cause = '' }: Suspect): string | undefined {
  const path = fileSeenAs(program, job);
  const start = path && startOf(path);
  if (!start || start.includes('\0')) return undefined;
  const line = `The #! line (shebang) of ${program}`;
  if (start.startsWith('\xef\xbb\xbf#!')) return `${line} follows a byte order mark. Save it as UTF-8 without one.`;
  if (/^#![^\n]*\r\n/.test(start)) return `${line} ends in CRLF. Save the script with LF line ends.`;
  const interpreter = /^#! *(?:\S*\/env +(?:-S +)?)?(\S+)/.exec(start)?.[1];
  if (interpreter) {
    const cannotRun = exitCode === 127 || exitCode === 126 || cause.includes('could not be started');
    if (cannotRun && /^(usr|bin)\//.test(start.slice(2).trimStart())) return `${line} needs a / before its path.`;
    if (cannotRun && /^#! *\S*\/env /.test(start) && !statsOf(/\S+/.exec(start.slice(2))?.[0] ?? '')) {
      return `${line} names an env that does not exist. Write #!/usr/bin/env.`;
    }
    return cannotRun && !isInstalled(interpreter) ? missingInterpreter(interpreter, 'on its #! line') : undefined;
  }
  if (/^\s*#\s*!|^\s*[#!]\s*\/(usr|bin)\//m.test(start)) {
    return `${line} is spoilt, so sh read the script. The file's first two bytes must be #!.`;
  }
  const wanted = INTERPRETERS[/\.(\w+)$/.exec(program)?.[1].toLowerCase() ?? ''];
  if (!wanted && !/^(import|from|def|use|require) /m.test(start)) return undefined;
  const cure = wanted ? `Start it with #!/usr/bin/env ${wanted.includes(' ') ? '-S ' : ''}${wanted}` : 'Add one';
  return `${program} has no #! line (shebang), so sh read it. ${cure}, or name its interpreter in the command.`;
}

function onModule({ stderr, job }: Suspect): string | undefined {
  for (const { missing, endings, cure } of MODULES) {
    const name = missing.exec(stderr)?.[1];
    if (name === undefined) continue;
    const names = endings.map((ending) => name + ending);
    const shipped = [...job.files, ...job.archives].find((file) => names.includes(file.name));
    if (shipped) {
      return `${shipped.name} was shipped, but each shipped file is a link into a folder of its own, so it is not beside the script. To find it, ${cure}`;
    }
    const local = names.map((each) => localFile(each, job)).find(Boolean);
    if (local) return `${local} was not shipped. Add it to -files, and ${cure}`;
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
      return `${local} was not shipped, so tasks cannot see it. Add it to -files, and open it as ${basename(local)}.`;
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

function missingInterpreter(program: string, where: string): string {
  const family = basename(program).replace(/[\d.]*$/, '');
  const others = foldersOnPath()
    .flatMap((folder) => (statsOf(folder)?.isDirectory() ? readdirSync(folder) : []))
    .filter((name) => name.replace(/[\d.]*$/, '') === family)
    .sort((a, b) => a.length - b.length || b.localeCompare(a));
  if (others.length === 0) return `${program} is not installed on this machine. Install it.`;
  const written = where.includes('#!') ? `#!/usr/bin/env ${others[0]}` : others[0];
  return `This machine has no ${program}, but it has ${others[0]}. Write ${written} ${where}.`;
}

function isInstalled(program: string): boolean {
  return (program.includes('/') ? [''] : foldersOnPath()).some((folder) => statsOf(join(folder, program))?.isFile());
}

/** A file of this name in the submitter's folder, or beside one that was shipped. */
function localFile(name: string, { files }: Step): string | undefined {
  const folders = ['.', ...files.map(({ path }) => dirname(path))];
  const found = isAbsolute(name)
    ? undefined
    : folders.map((folder) => resolve(folder, name)).find((path) => statsOf(path));
  return found && relative('.', found);
}
