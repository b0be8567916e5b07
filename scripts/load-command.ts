import { createRequire } from 'node:module';
import type * as Fs from 'node:fs';
import type * as Vm from 'node:vm';
import type * as Dispatch from './dispatch.ts';

/**
 * Loads the built command as one script with its code cache. As modules, with no cache, it would take half of a small
 * run's time to load.
 */
export function loadCommand(dist: string): typeof Dispatch & { script: Vm.Script; cache: string } {
  const filename = `${dist}/dispatch.cjs`;
  // Importing node:fs would also load its streams and promises.
  const require = createRequire(filename);
  const { existsSync, readFileSync, statSync } = require('node:fs') as typeof Fs;
  const { Script } = require('node:vm') as typeof Vm;
  // V8 accepts a cache from another build of Node with the same V8, and then crashes. So the name tells builds apart.
  const build = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');
  const cache = `${dist}/code-cache/${build}`;
  const code = `(function (module, require, __dirname, __url) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(code, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
  const module = {} as { exports: typeof Dispatch };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, dist, import.meta.url);
  return { main: module.exports.main, script, cache };
}
