import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, root, shell } from './run.ts';

export const PAGES = ['../README.md', ...readdirSync(join(root, 'docs'), { recursive: true })].filter((name) =>
  name.endsWith('.md'),
);

export const page = (name) => readFileSync(join(root, 'docs', name), 'utf8');

export function pathWithMrpipe(...others) {
  const bin = folderWith();
  symlinkSync(cli, join(bin, 'mrpipe'));
  return [bin, ...others, process.env.PATH].join(':');
}

/** The commands that need a service. Their blocks open with `sh` and its name. */
export function commandsNeeding(service) {
  const blocks = PAGES.flatMap((name) => [...page(name).matchAll(/^```sh (\w+)\n([^]*?)^```$/gm)]);
  const found = blocks.filter(([, needs]) => needs === service).map(([, , commands]) => commands);
  if (found.length === 0) throw new Error(`The manual has no commands for ${service}.`);
  return found.join('');
}

/** Runs commands in a folder that has the `prices.csv` that the manual speaks of. */
export function runBesidePrices(commands, { env = {}, programs = [] } = {}) {
  const cwd = folderWith();
  const options = { cwd, env: { ...env, PATH: pathWithMrpipe(...programs) } };
  const { stdout: topGrowth } = shell(
    'mrpipe generate prices --rows 20k --output prices.csv && mrpipe run stocks/top-growth prices.csv',
    options,
  );
  expect(topGrowth).toMatch(/^1\t/);
  return { cwd, topGrowth, ...shell(`set -e\n${commands}`, options) };
}
