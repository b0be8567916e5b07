import { availableParallelism } from 'node:os';
import { ENGINE_NAMES } from '../engines/engines.ts';
import { FORMATS } from '../results/format.ts';
import { option, type Option } from '../base/options.ts';

const splitSize: Option<number | undefined> = {
  describe: 'bytes of input for each map task',
  placeholder: 'SIZE',
  expects: 'a size, such as 100k, 64m or 1g',
  parse(text) {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/.exec(text.toLowerCase()) ?? [];
    return Math.floor(Number(amount) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit)) || undefined;
  },
};

const text = (placeholder: string, describe: string): Option<string | undefined> => ({
  ...option.text(describe, {}),
  placeholder,
  expects: `a ${placeholder}`,
  parse: (given) => given || undefined,
});

export const RUN_OPTIONS = {
  engine: option.choice('where the job runs', ENGINE_NAMES, { default: 'local' }),
  output: text('DIR', 'keep the result in this folder, local or on the cluster'),
  overwrite: option.flag('replace that folder if mrpipe wrote it'),
  format: option.choice('how the result is printed (default table on a terminal, otherwise tsv)', FORMATS, {}),
  reducers: option.integer("how many reduce tasks (default by the input's size)", { min: 1, max: 99_999 }),
  splitSize,
  listOmitted: option.flag('list all that the job left out, such as dropped series'),
};

export const ENGINE_OPTIONS = {
  parallel: option.integer('local: how many tasks run at once', { min: 1, default: availableParallelism() }),
  node: text('PATH', 'the Node program on the workers'),
  shipNode: option.flag('send a Node binary to the workers with the job'),
  streamingJar: text('PATH', "hadoop: the streaming jar, if it is not in Hadoop's own folder"),
  staging: text('DIR', 'a folder that the cluster can read, for scripts and local inputs'),
  master: text('URL', 'spark: passed on to spark-sql'),
  jdbcUrl: text('URL', 'hive: the server that beeline connects to'),
};

/** These take `name=value`, and may be repeated. */
export const SETTING_FLAGS = {
  D: 'a Hadoop job property',
  conf: 'a Spark or Hive setting',
};

/** The engines that an option means something to. It is refused on the others, rather than ignored. */
export const ENGINES_OF: Record<string, readonly string[] | undefined> = {
  node: ['hadoop', 'spark', 'hive'],
  shipNode: ['hadoop', 'spark', 'hive'],
  streamingJar: ['hadoop'],
  staging: ['hadoop', 'spark', 'hive'],
  master: ['spark'],
  jdbcUrl: ['hive'],
  conf: ['spark', 'hive'],
};
