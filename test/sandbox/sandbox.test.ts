import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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

test.each([
  [['./run.sh'], 2, 'put -- before the command'],
  [['--', 'run.sh'], 127, 'Write ./run.sh'],
  [['--', './run.sh'], 126, 'not executable'],
  [['--hdfs', 'run.sh', '--', 'true'], 2, 'cannot use run.sh as the root'],
])('%j is explained', (args, status, message) => {
  expect(sandbox({ 'run.sh': 'true' }, args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
