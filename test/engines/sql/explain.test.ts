import { readdirSync } from 'node:fs';
import { folderWith, mrpipe } from '../../support/run.ts';
import { PRICES_HEADER, pricesOf, utf16 } from './support.ts';

const prices = PRICES_HEADER + pricesOf('A', 10);
const ODD = `it's "a"; \${x}, *.csv`;
const cwd = folderWith({
  'whole/a.csv': prices,
  'whole/b.csv': prices,
  'whole/_SUCCESS': '',
  'utf-16.csv': utf16(prices),
  'plain.gz': prices,
  [ODD]: prices,
});
const NO_ENGINES = {
  PATH: '',
  SPARK_HOME: '',
  SPARK_CONF_DIR: cwd,
  HIVE_HOME: '',
  HADOOP_HOME: '',
  HADOOP_COMMON_HOME: '',
};

const explain = (engine, ...args) =>
  mrpipe(['explain', 'stocks/top-growth', ...args, '--engine', engine], { cwd, env: NO_ENGINES });

describe.each(['spark', 'hive'])('%s', (engine) => {
  test('a path stays text: no variable, and a semicolon only at the end of a statement', () => {
    const TMPDIR = folderWith();
    const args = ['explain', 'stocks/top-growth', ODD, '--engine', engine, '--conf', `a.b=${ODD}`];
    const { status, stdout } = mrpipe(args, { cwd, env: { ...NO_ENGINES, TMPDIR } });
    expect(status).toBe(0);
    expect(stdout).toMatch(/it\[\\+x27]s /);
    expect(stdout).not.toMatch(/\$\{|;./);
    expect(stdout).not.toContain('MRPIPE_TASK_NOTES');
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  test('a file that cannot be cut at line ends is converted by a step of its own', () => {
    expect(explain(engine, 'utf-16.csv').stdout).toMatch(/step 1 convert[^]*node convert\.cjs[^]*step 2 growth/);
  });

  test('an output folder that exists is refused, as the SQL would empty it', () => {
    const { status, stdout, stderr } = explain(engine, 'whole/a.csv', '--output', 'whole');
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/whole already exists, and this SQL would delete all that it holds/);
  });

  test('a number of reducers may be given as a property, and one that would change the key is ignored aloud', () => {
    expect(explain(engine, 'whole', '-D', 'mapred.reduce.tasks=7').stdout).toMatch(/SET \S+=7;/);
    expect(explain(engine, 'whole', '-D', 'stream.num.map.output.key.fields=2')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: -D stream\.num\.map\.output\.key\.fields is ignored/),
    });
  });

  test('a staging folder with a space is refused', () => {
    expect(explain(engine, 'whole', '--staging', '/a b')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--staging \/a b will not do/),
    });
  });
});

test('Spark reads the files that were named, where they are', () => {
  expect(explain('spark', 'whole').stdout).toContain(`(path 'file://${cwd}/whole/{a.csv,b.csv}')`);
});

test('Hive reads a whole folder where it is, and copies a part of one', () => {
  expect(explain('hive', 'whole').stdout).toContain(`LOCATION 'file://${cwd}/whole'`);
  const { stdout } = explain('hive', 'whole/a.csv');
  expect(stdout).toContain(`dfs -cp -f 'file://${cwd}/whole/a.csv'`);
  expect(stdout).not.toContain(`LOCATION 'file://${cwd}`);
});

test('a file whose suffix belies its content is not read under that name', () => {
  expect(explain('hive', 'plain.gz').stdout).toMatch(/plain\.gz' '\S+\/input-1\/1';/);
  expect(explain('spark', 'plain.gz').stdout).toMatch(/step 1 convert/);
});

test('a setting that the result depends on cannot be changed', () => {
  const { status, stderr } = explain('spark', 'whole', '--conf', 'spark.sql.adaptive.enabled=true');
  expect(status).toBe(2);
  expect(stderr).toMatch(/spark\.sql\.adaptive\.enabled must be false/);
});

test('Hive refuses an output folder that it cannot write', () => {
  expect(explain('hive', 'whole', '--output', 'a;b').stderr).toMatch(/no way to write the ";" in the output folder/);
});

test('a JDBC URL is not printed, as it may hold a password', () => {
  const { stdout } = explain(
    'hive',
    'whole',
    '--jdbc-url',
    'jdbc:hive2://localhost/;password=secret',
    '--staging',
    cwd,
  );
  expect(stdout).toContain('beeline -u URL');
  expect(stdout).not.toContain('secret');
});
