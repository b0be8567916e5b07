import { option } from '../../lib/base/options.ts';
import { settleProperties } from '../../lib/job/properties.ts';
import { fromVariables, toVariables, variableOf } from '../../lib/protocol/option-variables.ts';
import { TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';
import { pathWithMrpipe } from '../support/manual.ts';
import { folderWith, mrpipe, root } from '../support/run.ts';

function settled(setting, more) {
  const [name, value] = setting.split('=');
  const warnings = [];
  const occasion = {
    flag: '-D',
    scriptOptions: { minYears: option.integer('years', {}) },
    given: {},
    readsLines: true,
    showsProperties: true,
    warn: (message) => warnings.push(message),
    ...more,
  };
  return { name, value, warnings, ...settleProperties({ [name]: value }, occasion) };
}

test.each([
  'mapreduce.output.fileoutputformat.compress=true',
  'spark.hadoop.mapred.output.compress=TRUE',
  'mapred.linerecordreader.maxlength=100',
  'stream.map.output.field.separator=,',
  'mapred.textoutputformat.separator=,',
  'stream.num.map.output.key.fields=2',
  'mapreduce.job.output.key.comparator.class=a.B',
  'mapred.input.format.class=a.B',
  'mapreduce.job.inputformat.class=a.B',
  'mapred.text.key.partitioner.options=-k2',
  'stream.non.zero.exit.is.failure=false',
  'mapreduce.map.failures.maxpercent=5',
  'mapreduce.map.skip.maxrecords=1',
  'mapred.reduce.tasks=0',
  'mapreduce.job.reduces=-1',
  'map.input.file=a',
  'mrpipe.limit=2',
  'MRPIPE_TASK_NOTES=1',
])('-D %s is left out, with a warning by the name that it was given', (setting) => {
  const { name, passed, options, warnings } = settled(setting);
  expect([passed, options, warnings]).toEqual([{}, {}, [expect.stringContaining(`-D ${name} is ignored: `)]]);
});

test.each([
  'mapreduce.output.fileoutputformat.compress=false',
  'mapreduce.map.failures.maxpercent=0',
  'stream.map.output.field.separator=\t',
  'stream.non.zero.exit.is.failure=true',
  'mapred.input.format.class=org.apache.hadoop.mapred.TextInputFormat',
  'textinputformat.record.delimiter=\n',
])('-D %j asks for what happens anyway', (setting) => {
  const { passed, options, warnings } = settled(setting);
  expect([passed, options, warnings]).toEqual([{}, {}, []]);
});

test.each([
  'mapreduce.map.output.compress=true',
  'mapreduce.task.timeout=1',
  'mapreduce.map.memory.mb=512',
  'mapreduce.job.queuename=night',
  'mapreduce.input.fileinputformat.split.minsize=1',
  'my.own.field.separator=1',
  'mrpipe.my.setting=1',
])('-D %s is passed on', (setting) => {
  const { name, value, passed, warnings } = settled(setting);
  expect([passed, warnings]).toEqual([{ [name]: value }, []]);
});

test.each([
  ['mapreduce.job.reduces=3', 'reducers'],
  ['mapred.reduce.tasks=3', 'reducers'],
  ['mrpipe.min-years=3', 'minYears'],
  ['MRPIPE_MIN_YEARS=3', 'minYears'],
])('-D %s is the option %s, unless its flag is given', (setting, name) => {
  const outcome = (given) => {
    const { passed, options, warnings } = settled(setting, { given });
    return [passed, options, warnings];
  };
  expect(outcome({})).toEqual([{}, { [name]: '3' }, []]);
  expect(outcome({ [name]: '3' })).toEqual([{}, {}, []]);
  expect(outcome({ [name]: '2' })).toEqual([{}, {}, [expect.stringContaining('is given too')]]);
});

test.each([
  ['mapreduce.input.pathFilter.class=a.B', {}, 'give a glob'],
  ['textinputformat.record.delimiter=\n\n', {}, 'cannot hold a line end'],
  ['textinputformat.record.delimiter=;', { showsProperties: false }, 'on this engine'],
])('-D %j is refused, as a run without it would answer another question', (setting, more, message) => {
  expect(() => settled(setting, more)).toThrow(message);
});

test.each([[[]], [['--engine', 'pipe']], [['--engine', 'hadoop']]])('a run with %j obeys and warns', (engine) => {
  const cwd = folderWith({ 'in.txt': 'a;b;a;\nc;;a' });
  const settings = ['textinputformat.record.delimiter=;', 'mapred.output.compress=true', 'mapred.reduce.tasks=2'];
  const run = ['run', `${root}/examples/word-count`, 'in.txt', ...engine, ...settings.map((each) => `-D${each}`)];
  const { stdout, stderr } = mrpipe(['sandbox', '--', 'mrpipe', ...run], { cwd, env: { PATH: pathWithMrpipe() } });
  expect(stdout).toBe('a\t3\nb\t1\nc\t1\n');
  expect(stderr).toContain('text: 6 rows read');
  expect(stderr).toContain('warning: -D mapred.output.compress is ignored');
});

test("no option's variable is one of ours, or another option's", () => {
  const texts = { taskStep: '1', taskNotes: 'a b', taskName: 'kept', key: 'a b', keyBase64: 'YQ' };
  const variables = toVariables(texts);
  expect(fromVariables(texts, variables)).toEqual(texts);
  expect(Object.values(TASK_VARIABLES).filter((name) => name in variables)).toEqual([]);
  expect(variableOf('taskName')).toBe('MRPIPE_TASK_NAME');
});
