// V8 compiles a function when it is first called, so a small job is run before the compiled code is saved.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../lib/base/package-root.ts';
import { loadCommand } from '../load-command.ts';

const [all, run] = [undefined, 'run'].map((subcommand) => loadCommand(join(packageRoot, 'dist'), subcommand));
const folder = mkdtempSync(join(tmpdir(), 'mrpipe-build-'));
const prices = join(folder, 'prices.csv');
const exitCode =
  (await all.main(['generate', 'prices', '--rows', '1000', '--output', prices])) ||
  (await all.main(['run', 'stocks/top-growth', prices])) ||
  (await run.main(['run', 'stocks/top-growth', prices]));
rmSync(folder, { recursive: true });
mkdirSync(dirname(run.cache));
if (exitCode === 0) for (const { cache, script } of [all, run]) writeFileSync(cache, script.createCachedData());
process.exitCode = exitCode;
