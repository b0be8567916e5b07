// V8 compiles a function when it is first called, so a small job is run before the compiled code is saved.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../lib/base/package-root.ts';
import { loadCommand } from '../load-command.ts';

const { main, script, cache } = loadCommand(join(packageRoot, 'dist'));
const folder = mkdtempSync(join(tmpdir(), 'mrpipe-build-'));
const prices = join(folder, 'prices.csv');
const exitCode =
  (await main(['generate', 'prices', '--rows', '1000', '--output', prices])) ||
  (await main(['run', 'stocks/top-growth', prices]));
rmSync(folder, { recursive: true });
mkdirSync(dirname(cache));
if (exitCode === 0) writeFileSync(cache, script.createCachedData());
process.exitCode = exitCode;
