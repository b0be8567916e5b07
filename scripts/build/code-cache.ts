// V8 compiles a function when it is first called, so a small job is run before the compiled code is saved.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../lib/base/package-root.ts';
import { CODE_CACHE, loadCommand } from '../load-command.ts';

const dist = join(packageRoot, 'dist');
const { main, script } = loadCommand(dist);
const folder = mkdtempSync(join(tmpdir(), 'mrpipe-build-'));
const prices = join(folder, 'prices.csv');
const exitCode =
  (await main(['generate', 'prices', '--rows', '1000', '--output', prices])) ||
  (await main(['run', 'stocks/top-growth', prices]));
rmSync(folder, { recursive: true });
if (exitCode === 0) writeFileSync(join(dist, CODE_CACHE), script.createCachedData());
process.exitCode = exitCode;
