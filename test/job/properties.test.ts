import { checkProperties } from '../../lib/job/properties.ts';
import { fromVariables, toVariables, variableOf } from '../../lib/protocol/option-variables.ts';
import { TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';

test.each([
  'mapreduce.output.fileoutputformat.compress=true',
  'mapred.output.compress=TRUE',
  'spark.hadoop.textinputformat.record.delimiter=;',
  'mapred.linerecordreader.maxlength=100',
  'stream.map.output.field.separator=,',
  'mapred.textoutputformat.separator=,',
  'stream.num.map.output.key.fields=2',
  'mapreduce.job.output.key.comparator.class=a.B',
  'mapred.input.format.class=a.B',
  'mapred.text.key.partitioner.options=-k2',
  'stream.non.zero.exit.is.failure=false',
  'mapreduce.map.failures.maxpercent=5',
  'mapreduce.map.skip.maxrecords=1',
  'mapred.reduce.tasks=3',
  'map.input.file=a',
  'mrpipe.limit=2',
  'MRPIPE_TASK_NOTES=1',
])('-D %s is refused by the name that it was given', (setting) => {
  const [name, value] = setting.split('=');
  expect(() => checkProperties({ [name]: value })).toThrow(`-D ${name} `);
});

test.each([
  'mapreduce.output.fileoutputformat.compress=false',
  'mapreduce.map.output.compress=true',
  'mapreduce.task.timeout=1',
  'mapreduce.map.memory.mb=512',
  'mapreduce.job.queuename=night',
  'mapreduce.input.fileinputformat.split.minsize=1',
  'my.own.setting=1',
])('-D %s is passed on', (setting) => {
  const [name, value] = setting.split('=');
  expect(() => checkProperties({ [name]: value })).not.toThrow();
});

test("no option's variable is one of ours, or another option's", () => {
  const texts = { taskStep: '1', taskNotes: 'a b', taskName: 'kept', key: 'a b', keyBase64: 'YQ' };
  const variables = toVariables(texts);
  expect(fromVariables(texts, variables)).toEqual(texts);
  expect(Object.values(TASK_VARIABLES).filter((name) => name in variables)).toEqual([]);
  expect(variableOf('taskName')).toBe('MRPIPE_TASK_NAME');
});
