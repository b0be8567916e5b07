// V8 compiles a function when it is first called, so small jobs are run before the compiled code is saved.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../lib/base/package-root.ts';
import { loadCommand } from '../load-command.ts';

const [all, run] = [undefined, 'run'].map((subcommand) => loadCommand(join(packageRoot, 'dist'), subcommand));
const folder = mkdtempSync(join(tmpdir(), 'mrpipe-build-'));
const prices = join(folder, 'prices.csv');
process.env.XDG_CACHE_HOME = folder;
mkdirSync(dirname(run.cache));

// The chain's tasks run one at a time, and each adds to the cache of the scripts' library.
const saving = `NODE_OPTIONS=--require=${JSON.stringify(join(import.meta.dirname, 'save-library-cache.cjs'))}`;
const chain = ['run', join(import.meta.dirname, 'warm-up-chain.ts'), prices, '--parallel', '1'];
const exitCode =
  (await all.main(['generate', 'prices', '--rows', '1000', '--output', prices])) ||
  (await all.main(['run', 'stocks/top-growth', prices])) ||
  (await run.main(['run', 'stocks/top-growth', prices])) ||
  (await run.main([...chain, '--env', saving]));
rmSync(folder, { recursive: true });
if (exitCode === 0) for (const { cache, script } of [all, run]) writeFileSync(cache, script.createCachedData());
process.exitCode = exitCode;
