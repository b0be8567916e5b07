import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { callsIn } from '../../lib/sandbox/fixed-paths.ts';
import { folderWith, mrpipe, shell } from '../support/run.ts';
import { sandboxWith } from './support.ts';

const ANOTHER = { 'other/bin/hadoop': '#!/bin/sh\necho another Hadoop\n' };
const sandbox = (files, command) =>
  mrpipe(['sandbox', '--', ...command], { cwd: folderWith({ ...ANOTHER, ...files }) });

function pathsIn(text, files = {}) {
  const path = join(folderWith(files), 'job/bin/run.sh');
  return callsIn({ path, text }, { HADOOP_HOME: '/sandbox', PATH: '/sandbox/bin' }).paths;
}

test.each([
  ['/opt/h/bin/hdfs dfs -ls; /opt/h/sbin/start-dfs.sh', ['/opt/h/bin/hdfs', '/opt/h/sbin/start-dfs.sh']],
  ['BIN=/opt/h/bin\n"${BIN}"/yarn jar x', ['/opt/h/bin/yarn']],
  ['H=${H:-/opt/h}\nx=$($H/bin/hadoop version)', ['/opt/h/bin/hadoop']],
  [': ${H:=/opt/h}\n$H/bin/hadoop version', ['/opt/h/bin/hadoop']],
  ['if x; then H=/a; else H=/b; fi\n$H/bin/hdfs dfs', ['/b/bin/hdfs', '/a/bin/hdfs']],
  ['list() { $H/bin/hadoop fs -ls; }\ndeclare -r A=1 H=/opt/h', ['/opt/h/bin/hadoop']],
  ['/opt/client/hadoop fs -ls', ['/opt/client/hadoop']],
  ['$HADOOP_HOME/bin/hadoop fs -ls /user/hadoop $1/bin/hadoop\n# /opt/h/bin/hadoop', []],
  ['PATH=$HADOOP_HOME/bin:/opt/tools:$PATH', []],
])('finds the fixed paths in %j', (script, paths) => expect(pathsIn(script)).toEqual(paths));

test.each([
  '. "$(dirname "$0")/../conf/site"',
  'source `dirname $0`/../conf/site',
  'source "${BASH_SOURCE%/*}/../conf/site"',
  'BASE=$(cd "$(dirname "$0")/.." && pwd); CONF=$BASE/conf\n[ -f $CONF/site ] && . $CONF/site',
  'cd "$(dirname "$0")/../conf"\n. ./site',
  'source "$ROOT/conf/$1"',
  'for file in "$ROOT"/conf/*; do . "$file"; done',
  'source "$ROOT/lib/common.sh"',
  'H=$(sed -n s/^hadoop.bin=//p "$ROOT/etc/job.properties")',
])('finds a path in the settings that %j reads', (script) => {
  const files = {
    'job/conf/site': 'H=/opt/h/bin/hadoop',
    'job/lib/common.sh': '. "$HERE/../conf/site"',
    'job/etc/job.properties': 'hadoop.bin=/opt/h/bin/hadoop',
  };
  expect(pathsIn(script, files)).toEqual(['/opt/h/bin/hadoop']);
});

test.each([
  ['bash', 'export HADOOP_HOME=other', 'CMD="$HADOOP_HOME/bin/hadoop"\n$CMD fs -ls -C /'],
  ['sh', 'export HADOOP_HOME=other', '$HADOOP_HOME/bin/hadoop fs -ls -C /'],
  ['bash -u', 'export PATH=other/bin:$PATH', 'hadoop fs -ls -C /'],
  ['bash', 'H=other/bin/hadoop', 'echo / | timeout 100 xargs $H fs -ls -C'],
  ['bash', 'H=other/bin/hadoop', 'exec $H fs -ls -C /'],
  ['bash', '', 'sudo -u hdfs hadoop fs -ls -C /'],
])("under %s, after %j, the call in %j is the sandbox's", (shell, settings, script) => {
  const files = { 'settings.sh': settings, 'run.sh': `#!/bin/${shell}\n. ./settings.sh\n${script}\n` };
  const cwd = folderWith({ ...ANOTHER, ...files, 'tools/sudo': '#!/bin/sh\nexit 9\n' });
  const env = { PATH: `${cwd}/tools:${process.env.PATH}` };
  expect(mrpipe(['sandbox', '--', './run.sh'], { cwd, env })).toMatchObject({ status: 0, stdout: '/user\n' });
});

test('so is one in a script on the command line', () => {
  expect(sandbox({}, ['sh', '-ec', 'other/bin/hadoop fs -ls -C /']).stdout).toBe('/user\n');
});

test.each([
  ['. "$HADOOP_LIBEXEC_DIR/hdfs-config.sh"', { status: 0, stdout: '/user\n' }],
  ['. "$HADOOP_CONF_DIR/hadoop-env.sh"', { status: 1, stdout: '', stderr: expect.stringContaining('was stopped') }],
])("a launcher that starts with %s, as Hadoop's do, goes no further, whatever calls it", (start, result) => {
  const files = { 'other/bin/hdfs': `#!/bin/bash\n${start}\necho another Hadoop\n` };
  expect(sandbox(files, ['env', 'other/bin/hdfs', 'dfs', '-ls', '-C', '/'])).toMatchObject(result);
});

test('CRLF in a settings file is named before the script runs, with a command that mends it', () => {
  const cwd = folderWith({ 'run.sh': '. ./my?settings\n', 'my settings': 'A=1\r\n' });
  const [, cure] = /my settings has Windows line ends.* as with (.*)/.exec(
    mrpipe(['sandbox', '--', 'bash', 'run.sh'], { cwd }).stderr,
  );
  shell(cure, { cwd });
  expect(readFileSync(join(cwd, 'my settings'), 'utf8')).toBe('A=1\n');
});

test.each(["hadoop fs -ls '/\r'", "mapred streaming '\r'"])('%j is told of its line end', async (line) => {
  expect((await sandboxWith().run(line)).stderr).toContain('CRLF');
});

test.each([
  ['hadoop streaming', '-help', 'mapred streaming'],
  ['hdfs fs', '-ls /', 'hadoop fs'],
  ['hadoop -fs', '-ls /', 'hadoop fs'],
  ['hdfs -ls', '/', 'hdfs dfs -ls'],
  ['mapred jar', 'streaming.jar -help', 'hadoop jar'],
])('%s is pointed to the command that works', async (typed, rest, meant) => {
  const { run } = sandboxWith();
  expect(await run(`${typed} ${rest}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Write ${meant}.`),
  });
  expect((await run(`${meant} ${rest}`)).status).toBe(0);
});
