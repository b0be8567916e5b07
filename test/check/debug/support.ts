import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, mrpipe } from '../../support/run.ts';

const folder = join(import.meta.dirname, 'programs');
export const PROGRAMS = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
);
export const SALES_MAPPER = ['-files', 'sales.awk', '-mapper', 'awk -f sales.awk'];

/** Lines that `lineOf` makes of the numbers from 1, but for those that `others` gives by number. */
export const numbered = (count, lineOf, others = {}) =>
  Array.from({ length: count }, (_, at) => `${others[at + 1] ?? lineOf(at + 1)}\n`).join('');
export const sales = (count, others) => numbered(count, (number) => `shop${number % 7},${number}`, others);

/** Runs mrpipe beside the programs and `files`, and checks that it leaves no temporary file. */
export function runBeside(files, args, env = {}) {
  const [cwd, temporary] = [folderWith({ ...PROGRAMS, ...files }), folderWith()];
  const result = mrpipe(args, { cwd, env: { TMPDIR: temporary, XDG_CACHE_HOME: folderWith(), ...env } });
  expect(readdirSync(temporary)).toEqual([]);
  return { ...result, cwd, read: (name = 'mrpipe-debug/input') => readFileSync(join(cwd, name), 'latin1') };
}
