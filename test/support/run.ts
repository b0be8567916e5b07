import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const root = join(import.meta.dirname, '../..');
export const cli = join(root, 'dist/mrpipe.js');

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A temporary folder holding `files` (name → content). Files that start with `#!` are executable. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mrpipe-test-')));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  return folder;
}

/** Runs a program to its end. `env` adds to the test's own environment. */
export function execute(program, args, { env = {}, ...options } = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
    ...options,
  });
  if (error && error.code !== 'EPIPE') throw error;
  return { status, signal, stdout, stderr };
}

export const mrpipe = (args, options) => execute(process.execPath, [cli, ...args], options);
export const shell = (command, options) => execute('sh', ['-c', command], options);

/** The path of a built script, such as `mappers/stocks/ticker-summary`. */
export const built = (script) => join(root, 'dist', `${script}.cjs`);
