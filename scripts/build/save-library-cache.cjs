// The build has Node load this before each task of its warm-up chain. load-library.ts sends the event.
const { writeFileSync } = process.getBuiltinModule('node:fs');

process.on('mrpipe:library', (script, cache) => {
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
});
