import { constants, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isFileWith, statsOf } from '../base/files.ts';
import { FileSystems } from '../streaming/file-systems.ts';
import { DAEMON_SCRIPTS, PROGRAMS } from './home.ts';
import { commandsIn, UNKNOWN, Variables } from './shell-words.ts';

/** The programs that run the rest of their words as a command, out of the reach of a shell's functions. */
const WRAPPERS = ['nohup', 'timeout', 'nice', 'ionice', 'env', 'xargs', 'setsid', 'stdbuf', 'sudo', 'exec'];
const NAMES = [...PROGRAMS, ...DAEMON_SCRIPTS];
const SUBCOMMANDS = ['fs', 'dfs', 'jar', 'streaming'];
const SETTINGS_FILE = /\.(sh|bash|conf|cfg|config|env|ini|properties|ya?ml)$/;
const LONGEST_SCRIPT = 1 << 20;
// These keep a vague name, such as `$A/$B/$C.sh`, from searching the whole disk.
const MOST_FILES = 200;
const MOST_FOLDERS = 4;
const MOST_UNKNOWNS = 2;

/** How a shell script, and those that it names, may call a Hadoop that is not the sandbox's. */
export interface Calls {
  /** Such as `/usr/local/hadoop/bin/hadoop`, or a bare name where the script changes the PATH. */
  paths: string[];
  /** Those of `WRAPPERS` that come before one of Hadoop's programs. */
  wrappers: string[];
  /** The text of each shell script that was read, by its path. */
  scripts: Map<string, string>;
}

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

/** Reads a script, and the scripts and settings files that it names. `env` is the sandbox's. */
export function callsIn(script: { path: string; text: string }, env: NodeJS.ProcessEnv): Calls {
  const search = new Search(env);
  // A function may use a variable that is set further down, so the second reading knows them all.
  for (let pass = 0; pass < 2; pass++) search.read(resolve(script.path), script.text, new Set());
  return { paths: [...search.paths], wrappers: [...search.wrappers], scripts: search.scripts };
}

class Search {
  readonly paths = new Set<string>();
  readonly wrappers = new Set<string>();
  readonly scripts = new Map<string, string>();
  private readonly variables: Variables;
  private readonly ownHome: string;
  /** Where a name may start from: the working folder, each script's folder and the one above, and what `cd` names. */
  private readonly folders = new Set([process.cwd()]);

  constructor(env: NodeJS.ProcessEnv) {
    this.variables = new Variables(env);
    this.ownHome = `${env.HADOOP_HOME}/`;
  }

  read(path: string, text: string, seen: Set<string>, isScript: boolean = true): void {
    seen.add(path);
    if (isScript) this.scripts.set(path, text);
    this.folders.add(dirname(path)).add(dirname(dirname(path)));
    for (const words of commandsIn(text)) words.forEach((_, index) => this.readWord(words, index, seen));
  }

  private readWord(words: string[], index: number, seen: Set<string>): void {
    const [, name, given] = /^(?:([\w.-]+)=)?(.*)$/s.exec(words[index]) ?? [];
    const values = this.variables.expand(given);
    const previous = words[index - 1];
    const loop = words.indexOf('for');
    if (name) this.variables.assign(name, values);
    else if (loop >= 0 && index > loop + 2) this.variables.assign(words[loop + 1], values);
    for (const value of values) {
      if (name === 'PATH') this.readSearchPath(value);
      else if (NAMES.includes(basename(value))) this.readCall(value, words.slice(0, index), words[index + 1]);
      else if (previous === 'cd')
        this.placesOf(value)
          .slice(0, MOST_FOLDERS)
          .forEach((folder) => this.folders.add(folder));
      else if (previous === '.' || previous === 'source') this.readFiles(value, seen, true);
      else if (SETTINGS_FILE.test(value)) this.readFiles(value, seen, value.endsWith('sh'));
    }
  }

  private readCall(path: string, before: string[], next: string | undefined): void {
    const wrappers = before.filter((word) => WRAPPERS.includes(word));
    // A path such as /user/hadoop is more often a folder of HDFS.
    const isProgram = /(^|\/)s?bin\/+[^/]+$/.test(path) || SUBCOMMANDS.includes(next ?? '') || isExecutable(path);
    const isFixed = isProgram && /^[\w.@+/-]*\/[\w.-]+$/.test(path) && !path.startsWith(this.ownHome);
    // sudo has a PATH of its own, on which the sandbox is not.
    if (isFixed || (wrappers.includes('sudo') && NAMES.includes(path))) this.paths.add(path);
    if (this.paths.has(path)) for (const wrapper of wrappers) this.wrappers.add(wrapper);
  }

  private readSearchPath(value: string): void {
    const folders = value.split(':');
    const own = folders.findIndex((folder) => folder.startsWith(this.ownHome));
    for (const folder of own < 0 ? folders : folders.slice(0, own)) {
      const mayHold = folder.includes(UNKNOWN) && /hadoop/i.test(folder);
      for (const name of mayHold ? PROGRAMS : NAMES.filter((each) => isExecutable(join(folder, each)))) {
        // A script may ask `which` for the path, and call that.
        this.readCall(join(folder, name), [], undefined);
        this.paths.add(name);
      }
    }
  }

  private readFiles(name: string, seen: Set<string>, isScript: boolean): void {
    for (const path of this.placesOf(name)) {
      const text = seen.has(path) || seen.size >= MOST_FILES ? undefined : scriptAt(path);
      if (text !== undefined) this.read(path, text, seen, isScript);
    }
  }

  /** What exists of the places that a name may mean. A start that is unknown may be any of the known folders. */
  private placesOf(name: string): string[] {
    const rest = name.replace(/^\0+\/+/, '');
    if (!/\w/.test(rest) || rest.split(UNKNOWN).length > MOST_UNKNOWNS + 1 || /[{}[\]\\]/.test(rest)) return [];
    const patterns = rest.startsWith('/') ? [rest] : [...this.folders].map((folder) => join(escaped(folder), rest));
    const disk = new FileSystems();
    return patterns.flatMap((pattern) => {
      try {
        return disk.glob(pattern.replaceAll(UNKNOWN, '*')).map(({ path }) => path);
      } catch {
        // A folder that cannot be listed holds nothing that the script could read.
        return [];
      }
    });
  }
}

function escaped(folder: string): string {
  return folder.replace(/[*?[\]{}\\]/g, '\\$&');
}

function isExecutable(path: string): boolean {
  return isFileWith(constants.X_OK, path);
}
