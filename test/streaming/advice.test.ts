import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, mrpipe, shell } from '../support/run.ts';
import { COMPARATOR, KEY_FIELDS, stream } from './support.ts';

const shipping = (script, more = {}, shipped = 'm.py') => ({
  files: { in: 'x\n', 'm.py': script, ...more },
  first: ['-files', shipped],
  mapper: 'm.py',
});
const PYTHON_LACKS = `#!/bin/sh\necho "ModuleNotFoundError: No module named 'helper'" >&2; exit 1`;
const NODE = "#!/usr/bin/env node\nrequire('./helper.js');";

test.each([
  ['no #! line', shipping('import sys\nprint(sys.argv)'), 'Start it with #!/usr/bin/env python3'],
  ['a blank line before #!', shipping('\n#!/usr/bin/python3\nprint(1)'), 'first two bytes must be #!'],
  ['a byte order mark', shipping('\ufeff#!/usr/bin/python3\nprint(1)'), 'byte order mark'],
  ['CRLF', shipping('#!/bin/sh\r\ncat'), 'Save the script with LF line ends'],
  ['a #! line with no first slash', shipping('#!usr/bin/env sh\ncat'), 'needs a / before its path'],
  ['an interpreter by another name', shipping('#!/nowhere/nodejs'), 'but it has node. Write #!/usr/bin/env node'],
  ['an interpreter elsewhere', { mapper: '/nowhere/node m.js' }, 'but it has node. Write node in the command'],
  ['a script that was not shipped', { files: { in: '', m: '' }, mapper: 'm' }, 'Add -files m before -input'],
  ['a script named by its folder', { ...shipping('', { 's/m': '' }, 's/m'), mapper: 's/m' }, 'Write m in the command'],
  ['a shipped module', shipping(PYTHON_LACKS, { 'helper.py': '' }, 'm.py,helper.py'), 'add -cmdenv PYTHONPATH=.'],
  ['a module that was not shipped', shipping(PYTHON_LACKS, { 'helper.py': '' }), 'helper.py was not shipped'],
  ['a module that is nowhere', shipping(PYTHON_LACKS), 'helper is not installed'],
  ['a data file', { files: { in: '', 'stop.txt': '' }, mapper: 'cat - stop.txt' }, 'stop.txt was not shipped'],
  ['a shipped file by its old path', shipping('#!/bin/sh\ncat d/s', { 'd/s': '' }, 'm.py,d/s'), 'by that bare name'],
  ['grep', { mapper: 'grep y' }, 'stream.non.zero.exit.is.failure=false'],
  ['grep in a script', shipping('#!/bin/sh\ncat | grep y'), 'grep exits with 1'],
  ['a space after a comma', { first: ['-files', 'in,', 'b.sh'] }, 'as in in,b.sh'],
  ['a bad % escape', { first: ['-files', 'a%ff'] }, '"a%ff" spell no name'],
])('a failure through %s names its cure', async (_, job, cure) => {
  expect(await stream(job)).toMatchObject({ status: 1, said: expect.stringContaining(cure) });
});

test("the cure for a Node script's module works", async () => {
  const job = { files: { in: '', 'm.js': NODE, 'helper.js': '' }, first: ['-files', 'm.js,helper.js'], mapper: 'm.js' };
  const [, cmdenv] = /add -cmdenv (\S+)/.exec((await stream(job)).said);
  expect((await stream({ ...job, cmdenv })).status).toBe(0);
});

test('a failure of any other kind gets no advice, and exits with 1', async () => {
  const { status, said } = await stream(shipping('#!/bin/sh\ncat; exit 3'));
  expect([status, said]).toEqual([1, expect.stringMatching(/exit code 3\.\n {2}input: [^\n]*$/)]);
});

test.each([
  [{ set: [COMPARATOR, 'mapred.text.key.comparator.options=-k2,2'] }, /sorts on field 2.*key\.fields=2/],
  [
    { set: ['mapred.text.key.partitioner.options=-k1,2'], numReduceTasks: 2, last: KEY_FIELDS },
    /partitions on field 2/,
  ],
  [{ set: [COMPARATOR, 'mapred.text.key.comparator.options=-k2,2', 'map.output.key.field.separator=.'] }, /^Counters/],
])('a key field that no key has is warned of: %j', async (job, said) => {
  expect((await stream({ files: { in: 'a.b\tc\n' }, ...job })).said).toMatch(said);
});

test.each([
  ['drops a line', "sed '$d'", 'bytes of records'],
  ['joins two lines', 'awk \'NR == 1 { printf "%s ", $0; next } 1\'', 'sent 2 records, and the reducers got 1'],
])('a sort that %s fails the job', (_, filter, message) => {
  const sort = shell('command -v sort').stdout.trim();
  const cwd = folderWith({ in: 'a\t1\nb\t2\n', 'bin/sort': `#!/bin/sh\n${sort} "$@" | ${filter}\n` });
  const env = { PATH: `${cwd}/bin:${process.env.PATH}` };
  const { status, stderr } = mrpipe(['streaming', '-input', 'in', '-output', 'out', '-mapper', 'cat'], { cwd, env });
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(shell('ls -A', { cwd }).stdout).toBe('bin\nin\n');
});

test("a task's side file never replaces another file of the output", async () => {
  const writing = (name) => shipping(`#!/bin/sh\ncat; echo side >"\${mapreduce_task_output_dir#file:}/${name}"`);
  expect((await stream(writing('side'))).names).toEqual(['_SUCCESS', 'part-00000', 'side']);
  expect(await stream(writing('part-00000'))).toMatchObject({
    status: 1,
    said: expect.stringContaining('another file'),
  });
});

test('a link to nothing among the inputs is reported, and not passed over', () => {
  const cwd = folderWith({ 'in/a': 'x\n' });
  symlinkSync('gone', join(cwd, 'in/b'));
  const { status, stderr } = mrpipe(['streaming', '-input', 'in/*', '-output', 'out', '-mapper', 'cat'], { cwd });
  expect([status, stderr]).toEqual([5, expect.stringContaining('in/b')]);
});
