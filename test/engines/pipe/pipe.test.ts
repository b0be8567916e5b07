import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { growingRows, pricesOf } from '../../support/prices.ts';
import { cli, folderWith, mrpipe, root, shell } from '../../support/run.ts';

const golden = join(root, 'test/golden');
const cases = readdirSync(golden, { recursive: true }).filter((name) => name.endsWith('/expected.tsv'));
const oneForEachJob = new Map(
  cases.sort().map((name) => {
    const cwd = join(golden, name, '..');
    const [, job, args] = /^run (\S+) (.*)$/m.exec(readFileSync(join(cwd, 'cmd'), 'utf8'));
    return [job, { job, args, cwd }];
  }),
);

test.each([...oneForEachJob.values()])(
  'the pipeline that explain prints for $job runs as it stands',
  ({ job, args, cwd }) => {
    const printed = shell(`node ${cli} explain ${job} ${args} --engine pipe`, { cwd }).stdout;
    expect(printed).toContain('LC_ALL=C sort');
    const elsewhere = folderWith();
    const pasted = shell(printed, { cwd: elsewhere, env: { TMPDIR: elsewhere } });
    expect(pasted).toMatchObject({ status: 0, stdout: readFileSync(join(cwd, 'expected.tsv'), 'utf8') });
    expect(readdirSync(elsewhere)).toEqual([]);
  },
);

test.each(['pipe', 'local'])('what explain prints for the %s engine keeps an awkward path as text', (engine) => {
  const name = `a'b "c" $(touch x)\n\`touch y\`.csv`;
  const cwd = folderWith({ [name]: pricesOf(growingRows(2)) });
  const printed = mrpipe(['explain', 'stocks/top-growth', name, '--top', '1', '--engine', engine], { cwd }).stdout;
  expect(shell(printed, { cwd }).stdout).toBe('1\tT1\t1\t1.0000\t2.0000\t100.0000\n');
  expect(readdirSync(cwd)).toEqual([name]);
});

test.each([
  ['cat', 'head -3 "$1"; echo "bad sector" >&2; exit 3', /pipe's cat .* exit code 3[^]*bad sector/],
  ['sort', 'head -1; kill -s KILL $$', /pipe's sort .* SIGKILL/],
  ['sort', 'echo stuck >&2; exec sleep 600', /timed out after 1 s[^]*stuck/],
  [
    'sort',
    'yes chatter | head -300000 >&2; echo last words >&2; exit 2',
    /^[^]{0,9000}last words\n.*mrpipe debug run .*\n$/,
  ],
])('the run fails if %s does this: %s', (program, body, message) => {
  // Only the stage that never ends gets a timeout, which a busy machine could otherwise reach first.
  const timeout = `mapreduce.task.timeout=${body.includes('sleep') ? 1000 : 0}`;
  const cwd = folderWith({ 'prices.csv': pricesOf(growingRows(2)), [`bin/${program}`]: `#!/bin/sh\n${body}\n` });
  const env = { PATH: `${cwd}/bin:${process.env.PATH}` };
  const args = ['run', 'stocks/top-growth', 'prices.csv', '--engine', 'pipe', '-D', timeout];
  const run = mrpipe(args, { cwd, env });
  expect(run).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
});
