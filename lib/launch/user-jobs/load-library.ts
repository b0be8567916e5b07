/**
 * Compiles the library, which a script holds as text so that Node need not parse it. In the launcher's cache, a link
 * beside the script leads to the compiled code that the build saved. Anywhere else there is none, and it is parsed.
 *
 * This function's own text is copied into each script, so it may use nothing from outside itself.
 */
export function loadLibrary(scriptFolder: string, hash: string, source: string): unknown {
  const { lstatSync, readFileSync, statSync } = process.getBuiltinModule('node:fs');
  const { Script } = process.getBuiltinModule('node:vm');
  const link = `${scriptFolder}/code-cache`;
  let [cache, cachedData]: [string?, Buffer?] = [];
  try {
    // V8 checks neither the source nor the build of Node that a cache is for, so its name must.
    const build = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');
    cache = `${link}/library-${hash}-${build}`;
    // It is code, so another user must not have put it there.
    if (lstatSync(link).uid === process.getuid?.()) cachedData = readFileSync(cache);
  } catch {
    // The script only starts more slowly.
  }
  const script = new Script(source, { filename: 'mrpipe-library.cjs', cachedData });
  // The build listens for this, to save the cache.
  (process as NodeJS.EventEmitter).emit('mrpipe:library', script, cache);
  return script.runInThisContext();
}
