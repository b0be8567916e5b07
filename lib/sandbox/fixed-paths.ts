import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { statsOf } from '../base/files.ts';
import { quoteWord } from '../base/shell.ts';
import { DAEMON_SCRIPTS, PROGRAMS } from './home.ts';

const LONGEST_SCRIPT = 1 << 20;
const ASSIGNMENT = /^\s*(?:export\s+|readonly\s+|local\s+)?(\w+)=["']?([^\s"';]*)/;
const VARIABLE = /\$(?:\{(\w+)(?::?[-=]([^}]*))?\}|(\w+))/g;

/** The text of a file that could be a script. */
export function scriptAt(path: string): string | undefined {
  const stats = statsOf(path);
  try {
    const text = stats?.isFile() && stats.size <= LONGEST_SCRIPT ? readFileSync(path, 'utf8') : undefined;
    return text?.includes('\0') ? undefined : text;
  } catch {
    // Whoever runs a script that cannot be read will say so.
    return undefined;
  }
}

/**
 * The paths by which a shell script calls a Hadoop that is installed in a fixed place, such as
 * `/usr/local/hadoop/bin/hadoop`. It follows the script's plain assignments and the scripts that it names, and runs nothing.
 */
export function fixedPathsIn(script: string, env: NodeJS.ProcessEnv): string[] {
  const variables = new Map(Object.entries(env));
  const expand = (text: string): string =>
    text
      .replace(/^~(?=\/)/, homedir())
      .replace(VARIABLE, (whole, braced?: string, fallback?: string, bare?: string) => {
        return variables.get(braced ?? bare ?? '') ?? fallback ?? whole;
      });
  const paths = new Set<string>();
  const seen = new Set<string>();
  const scan = (file: string): void => {
    if (seen.has(file)) return;
    seen.add(file);
    for (const line of (scriptAt(file) ?? '').split('\n').filter((each) => !/^\s*#/.test(each))) {
      const [, name, value] = ASSIGNMENT.exec(line) ?? [];
      if (name) variables.set(name, expand(value));
      const words = line.replace(/["']/g, '').split(/[\s;|&()`]+|^\s*\w+=|\s\w+=/);
      for (const [index, path] of words.map(expand).entries()) {
        const [, program] = /^(?:[\w.@+/-]*\/)?s?bin\/+([\w.-]+)$/.exec(path) ?? [];
        if (PROGRAMS.includes(program) || DAEMON_SCRIPTS.includes(program)) {
          if (!path.startsWith(`${env.HADOOP_HOME}/`)) paths.add(path);
        } else if (path.endsWith('.sh') || ['.', 'source'].includes(words[index - 1])) {
          [resolve(path), resolve(dirname(file), basename(path))].forEach(scan);
        }
      }
    }
  };
  scan(resolve(script));
  return [...paths];
}

/** Leads those paths to the sandbox. bash reads `BASH_ENV` before a script, and takes a path for a function's name. */
export function redirectPaths(paths: readonly string[], home: string): Record<string, string> {
  const file = join(home, 'fixed-paths.bash');
  const functions = paths.map((path) => {
    const target = join(home, PROGRAMS.includes(basename(path)) ? 'bin' : 'sbin', basename(path));
    return `function ${path} { ${quoteWord(target)} "$@"; }\n`;
  });
  const { BASH_ENV } = process.env;
  writeFileSync(file, (BASH_ENV ? `. ${quoteWord(BASH_ENV)}\n` : '') + functions.join(''));
  return { BASH_ENV: file };
}
