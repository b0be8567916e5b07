import type { BuildOptions } from 'esbuild';

/** Every built script has had these words near its start, and so is known by them. */
export const BUILT_MARK = 'is too old: mrpipe needs';

// It runs ahead of all the script's modules, so that whatever they log is kept out of the records.
const PRELUDE = `#!/usr/bin/env node
'use strict';
if (parseInt(process.versions.node) < 20) {
  console.error('Node ' + process.version + ' ${BUILT_MARK} 20.19 or later.');
  process.exit(1);
}
Object.defineProperty(process, 'stdout', { configurable: true, get: () => process.stderr });`;

/** How a mapper or reducer, ours or a user's, becomes one file that needs only `node`. */
export const SCRIPT_BUNDLE: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // CommonJS starts faster. The extension says so, as a shipped script has no package.json beside it.
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  // Bundling turns constants into variables, which V8 must load in every hot loop. This inlines them.
  minifySyntax: true,
  banner: { js: PRELUDE },
};
