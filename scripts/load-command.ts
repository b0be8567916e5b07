import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type * as Dispatch from './dispatch.ts';

/**
 * Loads the built command as one script with its code cache. As modules, with no cache, it would take half of a small
 * run's time to load. `mrpipe run` has a script without the other subcommands, which is half the size.
 */
export function loadCommand(dist: string, subcommand?: string): typeof Dispatch & { script: Script; cache: string } {
  const name = subcommand === 'run' ? 'dispatch-run' : 'dispatch';
  const filename = `${dist}/${name}.cjs`;
  // V8 accepts a cache from another build of Node with the same V8, and then crashes. So the name tells builds apart.
  const build = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');
  const cache = `${dist}/code-cache/${name}-${build}`;
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  const module = {} as { exports: typeof Dispatch };
  const evaluate = script.runInThisContext() as (...args: unknown[]) => void;
  evaluate(module, createRequire(filename), dist, pathToFileURL(filename).href);
  return { main: module.exports.main, script, cache };
}
