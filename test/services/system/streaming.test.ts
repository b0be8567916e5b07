import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, execute, folderWith, mrpipe } from '../../support/run.ts';

// These need Linux, bzip2, and root for a mount namespace.

const STREAMING = `node ${cli} streaming -input in -mapper cat -reducer cat`;
const numbers = (count) => Array.from({ length: count }, (_, i) => `${String(i).padStart(7, '0')}\tv\n`).join('');

test.each([
  ['temporary files', `TMPDIR=$PWD/small ${STREAMING} -output out`],
  ['output', `${STREAMING} -output small/out`],
])('a full disk for %s is a clear error that leaves nothing', (_, command) => {
  const cwd = folderWith({ in: numbers(100_000), 'small/.keep': '' });
  const script = `mount -t tmpfs -o size=256k none small || exit; ${command}; echo "exit $?"; ls -A . small`;
  const { stdout, stderr } = execute('unshare', ['--mount', 'sh', '-c', script], { cwd });
  expect(stdout).toBe('exit 1\n.:\nin\nsmall\n\nsmall:\n');
  expect(stderr).toMatch(/^mrpipe: .* task \d .*The disk is full/);
});

test('1,000 small files run within 512 open files', () => {
  const cwd = folderWith(Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`in/${i}`, `${i}\n`])));
  const command = `ulimit -n 512; node ${cli} streaming -input in -output out -mapper cat -reducer "awk '{n+=\\$1}END{print n}'"`;
  expect(execute('sh', ['-c', command], { cwd }).stderr).toContain('Launched map tasks=1000\n');
  expect(readFileSync(join(cwd, 'out/part-00000'), 'utf8')).toBe('499500\t\n');
});

test('bzip2 output of several blocks is read back in splits', () => {
  const cwd = folderWith({ in: numbers(200_000) });
  const codec = [
    '-Dmapred.output.compress=true',
    '-Dmapred.output.compression.codec=org.apache.hadoop.io.compress.BZip2Codec',
  ];
  mrpipe(['streaming', ...codec, '-input', 'in', '-output', 'packed', '-mapper', 'cat'], { cwd });
  mrpipe(['streaming', '-Dmapred.map.tasks=5', '-input', 'packed/*.bz2', '-output', 'out', '-mapper', 'cat'], { cwd });
  expect(readFileSync(join(cwd, 'out/part-00000'), 'utf8') === numbers(200_000)).toBe(true);
});
