import { createRequire } from 'node:module';
import type * as Fs from 'node:fs';
import type * as Vm from 'node:vm';
import type * as Dispatch from './dispatch.ts';

/** V8's compiled form of the command, which the build writes. Any other version of V8 ignores it. */
export const CODE_CACHE = 'dispatch.v8';

/**
 * Loads the built command as one script with its code cache. As modules, with no cache, it would take half of a small
 * run's time to load.
 */
export function loadCommand(dist: string): typeof Dispatch & { script: Vm.Script } {
  const [filename, cache] = [`${dist}/dispatch.cjs`, `${dist}/${CODE_CACHE}`];
  // Importing node:fs would also load its streams and promises.
  const require = createRequire(filename);
  const { existsSync, readFileSync } = require('node:fs') as typeof Fs;
  const { Script } = require('node:vm') as typeof Vm;
  const code = `(function (module, require, __dirname, __url) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(code, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
  const module = {} as { exports: typeof Dispatch };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, dist, import.meta.url);
  return { main: module.exports.main, script };
}
