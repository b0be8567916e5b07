// Stand-ins record what the clients are told, and fail as the real ones do. test/services has the real ones.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, mrpipe } from '../../support/run.ts';
import { PRICES_HEADER, pricesOf } from './support.ts';

const NO_ENGINES = {
  SPARK_HOME: '',
  SPARK_CONF_DIR: '/none',
  MASTER: '',
  HIVE_HOME: '',
  HADOOP_HOME: '',
  HADOOP_COMMON_HOME: '',
};
const STEP_1 = 'mapreduce.job.name=mrpipe stocks/top-growth step 1 growth\n';

/** Runs a job with a client that notes its arguments and its SQL, litters its folder, prints `says` and exits. */
function runWith(program, args, { says = '', exitCode = 1, env = {} } = {}) {
  const home = folderWith({
    says,
    [`bin/${program}`]: `#!/bin/sh
      PATH='${process.env.PATH}'; home=$(dirname "$0")/..
      for word; do printf '%s\\n' "$word"; done > "$home/arguments"
      cat "$word" > "$home/sql"; touch derby.log; echo "$SPARK_SUBMIT_OPTS" > "$home/java"
      cat "$home/says" >&2; exit ${exitCode}`,
  });
  const cwd = folderWith({ 'prices.csv': PRICES_HEADER + pricesOf('A', 10) });
  const words = [
    'run',
    'stocks/top-growth',
    'prices.csv',
    '--engine',
    program === 'spark-sql' ? 'spark' : 'hive',
    ...args,
  ];
  const run = mrpipe(words, { cwd, env: { ...NO_ENGINES, PATH: join(home, 'bin'), ...env } });
  expect(readdirSync(cwd)).toEqual(['prices.csv']);
  return { ...run, read: (name) => readFileSync(join(home, name), 'utf8') };
}

describe('a missing engine', () => {
  test.each([
    ['spark-sql', [], /found no spark-sql\. Install Spark \(pip install pyspark.*set SPARK_HOME/],
    ['hive', [], /found no hive\. Add --jdbc-url .*set HIVE_HOME/],
    ['beeline', ['--jdbc-url', 'jdbc:hive2://localhost'], /found no beeline\. .*set HIVE_HOME/],
  ])('%s', (program, args, message) => {
    expect(runWith(program, args, { env: { PATH: '' } })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });

  test('a wrong SPARK_HOME is not passed over', () => {
    expect(runWith('spark-sql', [], { env: { SPARK_HOME: '/none' } }).stderr).toMatch(
      /SPARK_HOME is \/none, which has no bin\/spark-sql/,
    );
  });
});

test('the settings of a spark-sql that is only on the PATH are read', () => {
  const home = folderWith({ 'bin/spark-sql': '#!/bin/sh\nexit 1', 'conf/spark-defaults.conf': 'spark.master yarn\n' });
  const PATH = folderWith();
  symlinkSync(join(home, 'bin/spark-sql'), join(PATH, 'spark-sql'));
  expect(runWith('spark-sql', [], { env: { PATH, SPARK_CONF_DIR: '' } }).stderr).toContain(
    'will run on other machines',
  );
});

test.each([
  ['No current connection\n', /hive is Beeline.*--jdbc-url/],
  [
    'Error: Permission denied: user=hive, access=EXECUTE, inode="/tmp/mrpipe-staged-a-1-0"\n',
    /--staging .*default ACL/,
  ],
])('Hive saying %j gets advice', (says, advice) => expect(runWith('hive', [], { says }).stderr).toMatch(advice));

describe('arguments', () => {
  test('spark-sql gets the master and the settings, after the defaults', () => {
    const { read } = runWith('spark-sql', ['--master', 'local[3]', '--conf', `a.b=c "d" $e;`, '-D', 'f=g']);
    expect(read('arguments')).toMatch(
      /^--conf\nspark\.sql\.catalogImplementation=in-memory\n[^]*\n--master\nlocal\[3]\n--conf\nspark\.hadoop\.f=g\n--conf\na\.b=c "d" \$e;\n-f\n.*job\.sql\n$/,
    );
  });

  test("Spark's temporary files go in the run's folder, unless the user says otherwise", () => {
    const { read } = runWith('spark-sql', [], { env: { SPARK_SUBMIT_OPTS: '-Dmine=1' } });
    expect(read('java')).toMatch(/^-Djava\.io\.tmpdir=\S+\/mrpipe-(run|link)-\S+ -Dmine=1\n$/);
  });

  test('beeline gets the URL, and SQL that names only staged files', () => {
    const [url, staging] = ['jdbc:hive2://localhost:10000/db;transportMode=http', folderWith()];
    const { read } = runWith('beeline', ['--jdbc-url', url, '--staging', staging, '--conf', 'a=b']);
    expect(read('arguments').split('\n').slice(0, -2)).toEqual(['-u', url, '--force=false', '--hiveconf', 'a=b', '-f']);
    const folders = read('sql').match(/file:\/\/.*?(?=\/mrpipe-staged-|[';])/g);
    expect([...new Set(folders)]).toEqual([`file://${staging}`]);
    expect(readdirSync(staging)).toEqual([]);
  });

  test.each([
    ['beeline', ['--jdbc-url', 'jdbc:hive2://localhost'], {}],
    ['spark-sql', ['--master', 'yarn'], {}],
    ['spark-sql', [], { SPARK_CONF_DIR: folderWith({ 'spark-defaults.conf': 'spark.master yarn\n' }) }],
  ])('%s %j asks for --staging, as its tasks cannot read this machine', (program, args, env) => {
    expect(runWith(program, args, { env })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Add --staging/),
    });
  });
});

describe('failures', () => {
  const FRAME = '\tat org.apache.Some.method(Some.java:1)\n';

  test("Spark's exception gives the script's stderr", () => {
    const exception =
      'org.apache.spark.SparkException: Subprocess exited with status 3. Error: reporter:status:x\nIt broke.\nBadly.\n.\n';
    const { stderr } = runWith('spark-sql', [], { says: STEP_1 + exception + FRAME + exception });
    expect(stderr).toContain(
      'step growth failed: it ended with exit code 3. Its stderr:\n\n    It broke.\n    Badly.\n',
    );
    expect(stderr).not.toMatch(/apache|reporter/);
  });

  test('a missing Node gets advice', () => {
    const says = `${STEP_1}Subprocess exited with status 127. Error: env: 'node': No such file or directory\n.\n${FRAME}`;
    expect(runWith('spark-sql', [], { says }).stderr).toMatch(/add --ship-node/);
  });

  test("Hive on a cluster says where the script's stderr is", () => {
    const says = `${STEP_1}Tracking application_17_0004\nFAILED: Execution Error, return code 20003 from MapRedTask\n`;
    expect(runWith('hive', [], { says }).stderr).toMatch(/yarn logs -applicationId application_17_0004/);
  });

  test('a client that ends well without running the steps has failed, and its password is not shown', () => {
    const says = 'Error: Could not open client transport with JDBC Uri: jdbc:hive2://localhost/;password=secret;a=b\n';
    const run = runWith('beeline', ['--jdbc-url', 'jdbc:hive2://localhost', '--staging', folderWith()], {
      says,
      exitCode: 0,
    });
    expect(run).toMatchObject({ status: 1, stdout: '' });
    expect(run.stderr).toMatch(/before the first step\. It said:\n\n {4}Error: Could not open .*password=\*\*\*;a=b/);
  });
});
