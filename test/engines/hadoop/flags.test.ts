import { flagsOf, inputGlob, withShortLists } from '../../../lib/engines/hadoop/flags.ts';

const step = {
  name: 'join',
  inputs: ['/data/a.csv'],
  output: 'hdfs:///out',
  mapper: ['node', 'map.cjs'],
  reducer: ['node', 'reduce.cjs', "it's", 'two words'],
  keyFields: 2,
  partitionFields: 1,
  reducers: 3,
  files: [{ path: '/my scripts/a,b#c.cjs', name: 'map.cjs' }],
  archives: [],
  env: { A: '1' },
  properties: { 'stream.reduce.output': 'keyonlytext' },
};

test('a step becomes flags, the generic ones first', () => {
  expect(flagsOf(step).map((words) => words.join(' '))).toEqual([
    '-D stream.reduce.output=keyonlytext',
    '-D stream.num.map.output.key.fields=2',
    '-D mapreduce.partition.keypartitioner.options=-k1,1',
    '-files file:///my%20scripts/a%2Cb%23c.cjs#map.cjs',
    '-input file:///data/a.csv',
    '-output hdfs:///out',
    '-mapper node map.cjs',
    `-reducer node reduce.cjs "it's" 'two words'`,
    '-partitioner org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner',
    '-numReduceTasks 3',
    '-cmdenv A=1',
  ]);
});

test('a word that Hadoop cannot be given is refused', () => {
  expect(() => flagsOf({ ...step, mapper: [`'"`] })).toThrow('both kinds of quote');
});

test('an input is no glob and no list', () => {
  expect(inputGlob('hdfs://[::1]/a,b*[1]{c}')).toBe(String.raw`hdfs://[::1]/a{\,}b\*\[1\]\{c\}`);
});

test('10,000 inputs leave the command line short', () => {
  const inputs = Array.from({ length: 10_000 }, (_, i) => `hdfs:///R&D/${i},x.csv`);
  const shortened = withShortLists({ ...step, inputs });
  expect(flagsOf(shortened.step).join().length).toBeLessThan(1000);
  expect(shortened.step.inputs).toEqual([inputs.at(-1)]);
  expect(shortened.configuration.match(/hdfs:/g)).toHaveLength(9999);
  expect(shortened.configuration).toContain(String.raw`<value>hdfs:///R&#38;D/0{\\\,}x.csv,hdfs:`);
  expect(shortened.configuration).toContain('#map.cjs</value>');
  expect(withShortLists(step)).toEqual({ step });
});
