import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { quoteWord } from '../base/shell.ts';
import { DAEMON_SCRIPTS, PROGRAMS } from './home.ts';

const ASSIGNMENT = /^\s*(?:export\s+|readonly\s+|local\s+)?(\w+)=["']?([^\s"';]*)/;
const VARIABLE = /\$(?:\{(\w+)(?::?[-=]([^}]*))?\}|(\w+))/g;

/**
 * The paths by which a shell script calls a Hadoop that is installed in a fixed place, such as
 * `/usr/local/hadoop/bin/hadoop`. It follows the script's plain assignments, and runs nothing.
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
  for (const line of script.split('\n').filter((each) => !/^\s*#/.test(each))) {
    const [, name, value] = ASSIGNMENT.exec(line) ?? [];
    if (name) variables.set(name, expand(value));
    for (const word of line.replace(/["']/g, '').split(/[\s;|&()`]+|^\s*\w+=|\s\w+=/)) {
      const path = expand(word);
      const [, program] = /^(?:[\w.@+/-]*\/)?s?bin\/+([\w.-]+)$/.exec(path) ?? [];
      const isHadoops = PROGRAMS.includes(program) || DAEMON_SCRIPTS.includes(program);
      if (isHadoops && !path.startsWith(`${env.HADOOP_HOME}/`)) paths.add(path);
    }
  }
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
