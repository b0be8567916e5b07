import { existsSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join, relative } from 'node:path';
import { Failure } from '../base/errors.ts';
import { statsOf } from '../base/files.ts';
import { quoteWord } from '../base/shell.ts';
import { type Calls, callsIn, scriptAt } from './fixed-paths.ts';
import { PROGRAMS } from './home.ts';

/** A shell script that a command runs: the shell that it asks for, and that shell's arguments. */
interface ShellScript {
  /** `-c` for one on the command line. */
  path: string;
  text: string;
  shell?: string;
  args: string[];
}

/** The command and its variables, changed so that a shell script that calls Hadoop by its path reaches the sandbox. */
export function withFixedPaths(
  command: string[],
  env: NodeJS.ProcessEnv,
  home: string,
  say: (message: string) => void,
): [string[], NodeJS.ProcessEnv] {
  const script = shellScriptOf(command);
  if (!script) return [command, env];
  const hasBash = (env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, 'bash')));
  const calls = callsIn(script, env);
  const { paths, scripts } = calls;
  for (const [path] of [...scripts].filter(([, text]) => text.includes('\r\n'))) {
    const name = relative('.', path);
    const cure = existsSync(path) ? `, as with perl -pi -e 's/\\r$//' ${quoteWord(name)}` : '';
    say(`mrpipe: warning: ${name} has Windows line ends (CRLF), which a shell takes for text. Save it with LF${cure}`);
  }
  // Typed at a prompt, a script with no #! line is read by bash.
  if (paths.length === 0) return [!script.shell && hasBash ? ['bash', ...script.args] : command, env];
  if (!hasBash || script.shell === 'zsh') {
    const [path = paths[0]] = paths.filter((each) => existsSync(each));
    const message =
      `${script.path} may call ${path} outside the sandbox, and only bash can lead that call into it. ` +
      `Run it with bash, or have it call ${basename(path)} from the PATH that it is given.`;
    if (existsSync(path)) throw new Failure(message);
    say(`mrpipe: warning: ${message}`);
    return [command, env];
  }
  const underBash = script.shell === 'bash' ? '' : ', and for that runs the script with bash';
  say(`mrpipe: the sandbox stands in for ${paths.join(', ')}${underBash}.`);
  // bash reads the file that BASH_ENV names before any script.
  const file = join(home, 'fixed-paths.bash');
  writeFileSync(file, (env.BASH_ENV ? `. ${quoteWord(env.BASH_ENV)}\n` : '') + functionsFor(calls, home));
  return [['bash', ...script.args], { ...env, BASH_ENV: file }];
}

function shellScriptOf([program, ...args]: readonly string[]): ShellScript | undefined {
  const named = /^(ba|da|z)?sh$/.exec(basename(program))?.[0];
  const operand = args.findIndex((word, at) => !word.startsWith('-') && !/^-\w*o$/.test(args[at - 1] ?? ''));
  if (named && operand > 0 && args.slice(0, operand).some((word) => /^-\w*c/.test(word))) {
    return { path: '-c', text: args[operand], shell: named, args };
  }
  const path = named ? args[operand] : program;
  const text = path && scriptAt(path);
  if (!path || text === undefined) return undefined;
  if (named) return { path, text, shell: named, args };
  if (!path.includes('/') || ((statsOf(path)?.mode ?? 0) & 0o111) === 0) return undefined;
  if (!text.startsWith('#!')) return { path, text, args: [path, ...args] };
  const [, shell, flags] = /^#!.*?\b((?:ba|da|z)?sh)\b *(-\w+)?/.exec(text) ?? [];
  return shell ? { path, text, shell, args: [...(flags ? [flags] : []), path, ...args] } : undefined;
}

/** bash takes a path for a function's name. A wrapper such as nohup becomes a function too, which swaps the path. */
function functionsFor({ paths, wrappers, scripts }: Calls, home: string): string {
  const targetOf = (path: string): string =>
    quoteWord(join(home, PROGRAMS.includes(basename(path)) ? 'bin' : 'sbin', basename(path)));
  const direct = paths.map((path) => `function ${path} { ${targetOf(path)} "$@"; }\n`);
  const wrapperOf = (name: string): string => {
    // The sandbox's files are closed to other users, so sudo is left out, with all its options.
    const swap = (path: string): string =>
      `${path}) ${name === 'sudo' ? 'words=(); run=; ' : ''}word=${targetOf(path)};;`;
    return `function ${name} {
  local word run=${name} words=()
  for word; do
    case $word in ${paths.map(swap).join(' ')} esac
    words+=("$word")
  done
  command $run \${words[@]+"\${words[@]}"}
}
`;
  };
  const wrapping = wrappers.filter((name) => name !== 'exec').map(wrapperOf);
  // As a function, exec cannot redirect the shell's own files. So only a script that was read, and does not, gets one.
  if (wrappers.includes('exec') && ![...scripts.values()].some((text) => /\bexec\s+(\d*|&|\{\w+\})[<>]/.test(text))) {
    const isRead = [...scripts.keys()].map((path) => `[ "$0" -ef ${quoteWord(path)} ]`).join(' || ');
    wrapping.push(`if ${isRead}; then\n${wrapperOf('exec')}fi\n`);
  }
  return [...direct, ...wrapping].join('');
}
