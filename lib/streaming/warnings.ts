import { basename, isAbsolute, resolve } from 'node:path';
import { statsOf } from '../base/files.ts';
import { OUTPUT_CODEC } from '../codecs/hadoop.ts';
import { shellSyntaxIn } from '../hadoop/command-string.ts';
import { COMBINE_INPUT, inputFormatOf, READER_CLASS, recordDelimiterOf, STREAM_INPUT } from '../hadoop/formats.ts';
import { COMPARATOR_CLASS, COMPARATOR_OPTIONS, KEY_FIELD_COMPARATORS } from '../hadoop/key-order.ts';
import { parseKeySpecs } from '../hadoop/key-spec.ts';
import { KEY_FIELD_PARTITIONER } from '../hadoop/partitioners.ts';
import type { Properties } from '../hadoop/properties.ts';
import { MAX_SPLIT_SIZE } from '../hadoop/splits.ts';
import type { Command, Step } from '../hadoop/step.ts';
import { startOf } from './advice.ts';
import type { Flags, Warn } from './command-line.ts';
import { howToShip, shippedPathOf } from './shipping-advice.ts';

const PARTITIONER_OPTIONS = 'mapreduce.partition.keypartitioner.options';
const COMPRESS = 'mapreduce.output.fileoutputformat.compress';
const PARTITION_FIELDS = 'num.key.fields.for.partition';

const NOT_DONE_HERE = {
  background: 'the job runs to its end before the command returns',
  mapdebug: 'no debug script is run',
  reducedebug: 'no debug script is run',
  tokenCacheFile: 'local files need no tokens',
} as const;

/** Warns of settings that Hadoop accepts silently, but that probably do not do what the user meant. */
export function warnOfLikelyMistakes(flags: Flags, step: Step, warn: Warn): void {
  for (const role of ['mapper', 'combiner', 'reducer'] as const) {
    const command = step[role];
    const syntax = command && shellSyntaxIn(flags[role]?.[0] ?? '');
    if (command) checkScripts(role, command, step, warn);
    if (syntax)
      warn(
        `no shell reads -${role}, so "${syntax}" is passed on as text. Put the command in a script, or in sh -c '...'.`,
      );
  }
  checkProperties(step, warn);
  checkKeyOptions(step, warn);
  if (step.workingFolder) {
    warn("in local mode, tasks see the files of the working folder. A cluster's tasks see only what -files ships.");
  }
  for (const role of ['combiner', 'reducer'] as const) {
    if (flags[role]?.[0] === '') warn(`-${role} is empty, so it passes its records on. Is a shell variable unset?`);
  }
  for (const [flag, why] of Object.entries(NOT_DONE_HERE))
    if (flag in flags) warn(`-${flag} has no effect here: ${why}.`);
  if (flags.jt && flags.jt[0] !== 'local') warn(`-jt ${flags.jt[0]} has no effect here: the job runs on this machine.`);
}

function checkScripts(role: string, command: Command, step: Step, warn: Warn): void {
  const { files, workingFolder } = step;
  const tasks = workingFolder ? "a cluster's tasks" : 'tasks';
  for (const [index, word] of command.entries()) {
    const shipped = shippedPathOf(word, step);
    const path = shipped ?? word;
    if (!statsOf(path)?.isFile()) continue;
    if (index === 0 && /^#![^\n]*\r\n/.test(startOf(path))) {
      warn(
        `the #! line (shebang) of ${word} ends in CRLF, so its interpreter will not be found. Save it with LF line ends.`,
      );
    }
    if (shipped || (workingFolder && isAbsolute(word))) continue;
    const link = files.find((file) => file.path === resolve(word))?.name;
    if (isAbsolute(word)) {
      if (word.startsWith(`${process.cwd()}/`) && process.cwd() !== '/' && basename(word) !== 'node') {
        warn(
          `the ${role} names ${word} by its path on this machine, which a cluster's workers may not have. Ship it with -files, and write ${basename(word)}.`,
        );
      }
    } else if (link) warn(`the ${role} names ${word}, but ${tasks} see that file as ${link}.`);
    else warn(`the ${role} names ${word}, which is not shipped, so ${tasks} cannot see it. ${howToShip(step)}`);
  }
}

function checkProperties(step: Step, warn: Warn): void {
  const properties: Properties = step.properties;
  const format = inputFormatOf(properties);
  const isLocalMode = properties['mapreduce.framework.name'] === 'local';
  const onlyOnYarn = isLocalMode && 'Only YARN follows it, and this job runs in local mode.';
  const forMoreSplits = isLocalMode ? 'lower fs.local.block.size' : 'raise mapreduce.job.maps';
  const withoutEffect = {
    'mapreduce.map.failures.maxpercent': onlyOnYarn,
    'mapreduce.reduce.failures.maxpercent': onlyOnYarn,
    'mapreduce.map.skip.maxrecords': 'Hadoop may skip the records on which a mapper fails, and here the task fails.',
    'mapreduce.reduce.skip.maxgroups': 'Hadoop may skip the keys on which a reducer fails, and here the task fails.',
    [OUTPUT_CODEC]: !(COMPRESS in properties) && `To compress the output, add -D ${COMPRESS}=true.`,
    'stream.num.reduce.output.fields': "Hadoop's guide misspells stream.num.reduce.output.key.fields.",
    [MAX_SPLIT_SIZE]: format !== COMBINE_INPUT && `For more splits, ${forMoreSplits}.`,
    'textinputformat.record.delimiter': !recordDelimiterOf(properties) && `${format} does not read it.`,
    [READER_CLASS]: format !== STREAM_INPUT && `${format} has its own reader. Leave out -inputformat.`,
  };
  for (const [name, advice] of Object.entries(withoutEffect)) {
    if (advice && name in properties) warn(`${name} has no effect. ${advice}`);
  }
  for (const [name, value] of Object.entries(step.properties)) {
    if (/(separator|delimiter)$/.test(name) && /^\\(t|n|u?\d+)/.test(value)) {
      warn(`${name} is taken as it is written, so ${value} is ${value.length} characters. In bash, write $'${value}'.`);
    }
  }
}

function checkKeyOptions({ properties: given, reducers }: Step, warn: Warn): void {
  const properties: Properties = given;
  const partitioner =
    properties['mapred.partitioner.class'] === KEY_FIELD_PARTITIONER || `-partitioner ${KEY_FIELD_PARTITIONER}`;
  const users = {
    [COMPARATOR_OPTIONS]:
      KEY_FIELD_COMPARATORS.includes(properties[COMPARATOR_CLASS]?.trim() ?? '') ||
      `-D ${COMPARATOR_CLASS}=${KEY_FIELD_COMPARATORS[0]}`,
    [PARTITIONER_OPTIONS]: partitioner,
    [PARTITION_FIELDS]: partitioner,
  };
  for (const [name, needed] of Object.entries(users)) {
    const options = properties[name];
    if (options === undefined) continue;
    if (needed !== true) warn(`${name} does nothing without ${needed}.`);
    else if (name === PARTITIONER_OPTIONS && PARTITION_FIELDS in properties) {
      warn(`${name} has no effect, as ${PARTITION_FIELDS} overrides it. Leave one out.`);
    } else if (name !== PARTITION_FIELDS && reducers > (name === PARTITIONER_OPTIONS ? 1 : 0)) {
      const { ignored } = parseKeySpecs(options);
      if (ignored.length > 0) warn(`Hadoop ignores ${ignored.join(' ')} in ${name}. It knows only -n, -r, -nr and -k.`);
    }
  }
}
