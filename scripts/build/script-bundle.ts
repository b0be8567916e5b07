import type { BuildOptions } from 'esbuild';

/** How a mapper or reducer, ours or a user's, becomes one file that needs only `node`. */
export const SCRIPT_BUNDLE: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // CommonJS starts faster. The extension says so, as a shipped script has no package.json beside it.
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  banner: { js: '#!/usr/bin/env node' },
};
