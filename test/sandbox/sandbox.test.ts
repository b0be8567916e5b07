import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixedPathsIn } from '../../lib/sandbox/fixed-paths.ts';
import { folderWith, mrpipe } from '../support/run.ts';

function sandbox(files, args, options = {}) {
  const [cwd, temporary] = [folderWith(files), folderWith()];
  const result = mrpipe(['sandbox', ...args], { cwd, ...options, env: { TMPDIR: temporary, ...options.env } });
  expect(readdirSync(temporary)).toEqual([]);
  return { ...result, cwd };
}

test('a script starts its cluster, runs two jobs at once, and gives its own exit code', () => {
  const script = `#!/bin/sh -e
    start-dfs.sh; jps | grep -q NameNode
    echo a | "$HADOOP_HOME/bin/hdfs" dfs -put - in
    for n in 1 2; do
      hadoop jar $HADOOP_HOME/share/hadoop/tools/lib/*streaming*.jar -input in -output out$n -mapper cat 2>log$n &
    done
    wait
    hadoop fs -cat 'out*/part-*'
    cat log1 log2 | grep -o 'Running job.*' | sort -u | grep -c job
    exit 7`;
  expect(sandbox({ 'run.sh': script }, ['--', './run.sh'])).toMatchObject({ status: 7, stdout: 'a\t\na\t\n2\n' });
});

test('with no command it is a shell, and --hdfs keeps the files', () => {
  const options = { input: 'hadoop fs -put note /kept\n', env: { SHELL: '/bin/sh' } };
  const { status, cwd } = sandbox({ note: 'hello' }, ['--hdfs', 'root'], options);
  expect([status, readFileSync(join(cwd, 'root/kept'), 'utf8')]).toEqual([0, 'hello']);
});

test('--shake lets the script go on, and then fails it for every job that differed', () => {
  const step = `mapred streaming -fs local -mapper 'sed 1d' -reducer NONE`;
  const job = `set -e; ${step} -input in -output one; ${step} -input one -output two`;
  const { status, stderr, cwd } = sandbox({ in: 'a\nb\nc\nd\n'.repeat(4) }, ['--shake', '--', 'sh', '-c', job]);
  expect([status, readdirSync(cwd)]).toEqual([1, ['in', 'one', 'two']]);
  expect(stderr).toMatch(/^splits +differs$[^]*job_\d+_0001 depends on how it is run \(splits\).*\n.*_0002 depends/m);
});

test.each(['bash', 'sh'])("in a script for %s, a Hadoop at a fixed path is the sandbox's", (shell) => {
  const files = {
    'other/bin/hadoop': '#!/bin/sh\necho another Hadoop\n',
    'settings.sh': 'export HADOOP_HOME=other\n',
    'run.sh': `#!/bin/${shell}\n. ./settings.sh\nCMD="$HADOOP_HOME/bin/hadoop"\n$CMD fs -ls -C /\n`,
  };
  expect(sandbox(files, ['--', './run.sh'])).toMatchObject({ status: 0, stdout: '/user\n' });
});

test.each([
  ['/opt/h/bin/hdfs dfs -ls; /opt/h/sbin/start-dfs.sh', ['/opt/h/bin/hdfs', '/opt/h/sbin/start-dfs.sh']],
  ['BIN=/opt/h/bin\n"${BIN}"/yarn jar x', ['/opt/h/bin/yarn']],
  ['H=${H:-/opt/h}\nx=$($H/bin/hadoop version)', ['/opt/h/bin/hadoop']],
  ['$HADOOP_HOME/bin/hadoop fs -ls /user/hadoop $1/bin/hadoop\n# /opt/h/bin/hadoop', []],
])('finds the fixed paths in %j', (script, paths) => {
  expect(fixedPathsIn(join(folderWith({ script }), 'script'), { HADOOP_HOME: '/sandbox' })).toEqual(paths);
});

test.each([
  [['./run.sh'], 2, 'put -- before the command'],
  [['--', 'run.sh'], 127, 'Write ./run.sh'],
  [['--', './run.sh'], 126, 'not executable'],
  [['--hdfs', 'run.sh', '--', 'true'], 2, 'cannot use run.sh as the root'],
])('%j is explained', (args, status, message) => {
  expect(sandbox({ 'run.sh': 'true' }, args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
