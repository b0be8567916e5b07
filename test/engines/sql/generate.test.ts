import { hive, spark } from '../../../lib/engines/sql/dialects.ts';
import { generate, scriptOf } from '../../../lib/engines/sql/generate.ts';

const step = (more = {}) => ({
  name: 'first',
  inputs: ['/in/a.csv'],
  output: '/steps/1',
  mapper: ['node', 'm.cjs'],
  reducer: ['node', 'r.cjs'],
  keyFields: 3,
  partitionFields: 2,
  reducers: 5,
  files: [{ path: '/scripts/m.cjs', name: 'm.cjs' }],
  archives: [],
  env: { A: '1' },
  properties: {},
  ...more,
});
const second = (more = {}) =>
  step({ name: 'second', inputs: ['/steps/1'], output: '/steps/2', mapper: ['cat'], ...more });

function sqlOf(dialect, steps, more = {}) {
  const sources = new Map([['/in/a.csv', { kind: 'input', folder: '/in', files: ['a.csv'] }]]);
  const context = { dialect, jobName: 'job', sources, tablePrefix: 't', localFolder: '/local', ...more };
  return scriptOf(generate(steps, context));
}

describe.each([spark, hive])('$name', (dialect) => {
  test("keeps a step's partition fields, key order, reducers and split size", () => {
    const sql = sqlOf(dialect, [step()], { splitSize: 4096 });
    expect(sql).toContain(`DISTRIBUTE BY substring_index(line, '\\t', 2) SORT BY substring_index(line, '\\t', 3)`);
    expect(sql).toContain(`SET ${dialect.reducersSetting}=5;`);
    expect(sql).toContain(`SET ${dialect.splitSetting}=4096;`);
  });

  test('partitions on the whole key unless told otherwise', () => {
    expect(sqlOf(dialect, [step({ partitionFields: undefined })])).toContain(`BY substring_index(line, '\\t', 3) SORT`);
  });

  test('has no shuffle for a map-only step', () => {
    const sql = sqlOf(dialect, [step({ reducer: undefined, reducers: 0 })]);
    expect(sql).toContain('node m.cjs');
    expect(sql).not.toMatch(/DISTRIBUTE|SORT BY/);
  });

  test('tags the lines of inputs only, and starts no cat', () => {
    const commands = sqlOf(dialect, [step(), second()]).match(/env .*'/g);
    expect(commands).toEqual([
      `env A=1 node r.cjs'`,
      `env A=1 MRPIPE_TASK_TAGGED_LINES=1 node m.cjs'`,
      `env A=1 node r.cjs'`,
    ]);
  });

  test('adds a file that two steps ship once', () => {
    expect(sqlOf(dialect, [step(), second()]).match(/ADD FILE.*/g)).toEqual(['ADD FILE file:///scripts/m.cjs;']);
  });

  test('refuses two files of one name', () => {
    const steps = [step(), second({ files: [{ path: '/other/m.cjs', name: 'm.cjs' }] })];
    expect(() => sqlOf(dialect, steps)).toThrow('/scripts/m.cjs and /other/m.cjs would have the same name');
  });

  test.each([
    ['the archive /a.zip', { archives: [{ path: '/a.zip', name: 'a' }] }],
    [
      '-D mapreduce.partition.keycomparator.options',
      { properties: { 'mapreduce.partition.keycomparator.options': '-n' } },
    ],
  ])('refuses %s by name', (culprit, more) => {
    expect(() => sqlOf(dialect, [step(more)])).toThrow(`step first has ${culprit}, which ${dialect.name} cannot`);
  });
});

describe("an earlier step's output as a side input", () => {
  const sideSteps = (output) => [step({ output }), second({ files: [{ path: output, name: 'topics' }] })];

  test('is linked on Spark if it is local, and added if it is not', () => {
    expect(sqlOf(spark, sideSteps('/steps/1'))).toContain('ln -sfn /steps/1 ./topics');
    expect(sqlOf(spark, sideSteps('/steps/1'))).not.toContain('ADD FILE file:///steps/1');
    expect(sqlOf(spark, sideSteps('hdfs://nn/steps/1'))).toMatch(
      /ADD FILE hdfs:\/\/nn\/steps\/1;[^]*ln -sfn \.\/1 \.\/topics/,
    );
  });

  test('is joined into one file on Hive, after its step', () => {
    expect(sqlOf(hive, sideSteps('hdfs://nn/steps/1'))).toMatch(
      /step 2 [^]*dfs -getmerge hdfs:\/\/nn\/steps\/1 file:\/\/\/local\/topics;\nADD FILE file:\/\/\/local\/topics;/,
    );
  });
});
