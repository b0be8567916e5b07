import { Failure } from '../base/errors.ts';

/** A job's configuration, under current names. */
export type Properties = Readonly<Record<string, string | undefined>>;

// Each current name in the table starts with `mapreduce.`.
const RENAMED = new Map(
  Object.entries({
    'mapred.reduce.tasks': 'job.reduces',
    'mapred.map.tasks': 'job.maps',
    'mapred.job.name': 'job.name',
    'mapred.job.queue.name': 'job.queuename',
    'mapred.task.timeout': 'task.timeout',
    'io.sort.mb': 'task.io.sort.mb',
    'io.sort.spill.percent': 'map.sort.spill.percent',
    'min.num.spills.for.combine': 'map.combine.minspills',
    'mapred.text.key.partitioner.options': 'partition.keypartitioner.options',
    'mapred.text.key.comparator.options': 'partition.keycomparator.options',
    'mapred.output.key.comparator.class': 'job.output.key.comparator.class',
    'mapred.output.value.groupfn.class': 'job.output.group.comparator.class',
    'map.output.key.field.separator': 'map.output.key.field.separator',
    'mapred.textoutputformat.separator': 'output.textoutputformat.separator',
    'mapred.output.compress': 'output.fileoutputformat.compress',
    'mapred.output.compression.codec': 'output.fileoutputformat.compress.codec',
    'mapred.output.compression.type': 'output.fileoutputformat.compress.type',
    'mapred.compress.map.output': 'map.output.compress',
    'mapred.map.output.compression.codec': 'map.output.compress.codec',
    'mapred.max.map.failures.percent': 'map.failures.maxpercent',
    'mapred.max.reduce.failures.percent': 'reduce.failures.maxpercent',
    'mapred.skip.map.max.skip.records': 'map.skip.maxrecords',
    'mapred.skip.reduce.max.skip.groups': 'reduce.skip.maxgroups',
    'mapred.job.map.memory.mb': 'map.memory.mb',
    'mapred.job.reduce.memory.mb': 'reduce.memory.mb',
    'mapred.map.child.java.opts': 'map.java.opts',
    'mapred.reduce.child.java.opts': 'reduce.java.opts',
    'io.sort.factor': 'task.io.sort.factor',
    'mapreduce.inputformat.class': 'job.inputformat.class',
    'mapreduce.outputformat.class': 'job.outputformat.class',
    'mapreduce.partitioner.class': 'job.partitioner.class',
    'mapred.map.child.env': 'map.env',
    'mapred.reduce.child.env': 'reduce.env',
    'mapred.min.split.size': 'input.fileinputformat.split.minsize',
    'mapred.max.split.size': 'input.fileinputformat.split.maxsize',
    'mapred.input.dir.recursive': 'input.fileinputformat.input.dir.recursive',
    'mapred.line.input.format.linespermap': 'input.lineinputformat.linespermap',
    'mapred.linerecordreader.maxlength': 'input.linerecordreader.line.maxlength',
    'key.value.separator.in.input.line': 'input.keyvaluelinerecordreader.key.value.separator',
    'mapred.map.max.attempts': 'map.maxattempts',
    'mapred.reduce.max.attempts': 'reduce.maxattempts',
    'mapreduce.job.counters.limit': 'job.counters.max',
    'map.input.file': 'map.input.file',
    'map.input.start': 'map.input.start',
    'map.input.length': 'map.input.length',
    'mapred.task.partition': 'task.partition',
    'mapred.task.is.map': 'task.ismap',
    'mapred.task.id': 'task.attempt.id',
    'mapred.tip.id': 'task.id',
    'mapred.job.id': 'job.id',
    'mapred.work.output.dir': 'task.output.dir',
    'job.local.dir': 'job.local.dir',
    'mapred.local.dir': 'cluster.local.dir',
    'mapred.working.dir': 'job.working.dir',
    'mapred.cache.files': 'job.cache.files',
    'mapred.cache.archives': 'job.cache.archives',
    'mapred.cache.localFiles': 'job.cache.local.files',
    'mapred.cache.localArchives': 'job.cache.local.archives',
    'mapred.mapoutput.key.class': 'map.output.key.class',
    'mapred.mapoutput.value.class': 'map.output.value.class',
    'mapred.output.key.class': 'job.output.key.class',
    'mapred.output.value.class': 'job.output.value.class',
    'mapred.data.field.separator': 'fieldsel.data.field.separator',
    'map.output.key.value.fields.spec': 'fieldsel.map.output.key.value.fields.spec',
    'reduce.output.key.value.fields.spec': 'fieldsel.reduce.output.key.value.fields.spec',
    'mapred.input.dir': 'input.fileinputformat.inputdir',
    'mapred.output.dir': 'output.fileoutputformat.outputdir',
  }).map(([old, current]) => [old, `mapreduce.${current}`]),
).set('fs.default.name', 'fs.defaultFS');

export function currentName(name: string): string {
  return RENAMED.get(name) ?? name;
}

/** The variables through which a task sees the properties, under their old names too. */
export function propertyVariables(properties: Properties): Record<string, string> {
  const limit = integerOf(properties, 'stream.jobconf.truncate.limit', -1);
  const aliases = [...RENAMED].map(([old, current]) => [old, properties[current]] as const);
  return Object.fromEntries(
    [...aliases, ...Object.entries(properties)].flatMap(([name, value]) =>
      value === undefined ? [] : [[name.replace(/[^A-Za-z0-9]/g, '_'), limit < 0 ? value : value.slice(0, limit)]],
    ),
  );
}

export function integerOf(properties: Properties, name: string, fallback: number): number {
  const value = properties[name]?.trim();
  if (value === undefined) return fallback;
  if (/^([+-]?\d+|0x[\da-f]+)$/i.test(value)) return Number(value);
  throw new Failure(`${name} must be a whole number, not "${value}".`);
}

/** As in Hadoop, any word but true and false means the default. */
export function flagOf(properties: Properties, name: string, fallback: boolean): boolean {
  const value = properties[name]?.trim().toLowerCase();
  return value === 'true' || (value !== 'false' && fallback);
}

export function underCurrentNames(properties: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(properties).map(([name, value]) => [currentName(name), value]));
}

/** The milliseconds for which a task may show no sign of life. */
export function taskTimeoutOf(properties: Properties): number {
  return integerOf(properties, 'mapreduce.task.timeout', 600_000);
}

/** The text of a `*-site.xml` or `-conf` file that sets these properties. */
export function formatConfiguration(properties: Readonly<Record<string, string>>): string {
  const escaped = (text: string): string => text.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
  const lines = Object.entries(properties).map(
    ([name, value]) => `  <property><name>${escaped(name)}</name><value>${escaped(value)}</value></property>\n`,
  );
  return `<configuration>\n${lines.join('')}</configuration>\n`;
}
