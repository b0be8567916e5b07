// Settings that change nothing here, but on which Hadoop fails the job.
import { CODEC_CLASSES, OUTPUT_CODEC } from '../codecs/hadoop.ts';
import { hasCombiner } from '../engines/local/records/reduce.ts';
import {
  outputClassesOf,
  outputFormatOf,
  SEQUENCE_OUTPUT,
  sequenceCompressionOf,
  WRITABLES,
} from '../hadoop/formats.ts';
import { flagOf, integerOf, type Properties } from '../hadoop/properties.ts';
import type { Step } from '../hadoop/step.ts';
import { badUsage, type Warn } from './command-line.ts';
import { refusal } from './file-systems.ts';
import { isClassName, meantBy, unknownClass } from './unknown-class.ts';

const MAP_CODEC = 'mapreduce.map.output.compress.codec';
const NEW_COMBINER = 'mapreduce.job.combine.class';
// hadoop-lzo has these, whose names are a slip away from Lz4Codec.
const LZO = /\.Lzop?Codec$/;
const OTHER_CODECS = ['PassthroughCodec', 'LzoCodec', 'LzopCodec', 'BrotliCodec'];
const LARGEST_SORT_BUFFER = 2047;
const HEAP_OPTION = /^-X(mx|ms|ss|mn)(?!\d+[kmgt]?$)/i;

// For each class of the newer API, the flag that streaming has in its place.
const NEW_API = {
  'mapreduce.job.inputformat.class': '-inputformat',
  'mapreduce.job.outputformat.class': '-outputformat',
  'mapreduce.job.map.class': '-mapper',
};
const NEW_API_OF_REDUCERS = {
  'mapreduce.job.partitioner.class': '-partitioner',
  'mapreduce.job.reduce.class': '-reducer',
};

/** Refuses what is sure to fail on Hadoop, and warns of what depends on the cluster. */
export function checkFatalSettings(step: Step, warn: Warn): void {
  const properties: Properties = step.properties;
  for (const [name, flag] of Object.entries({ ...NEW_API, ...(step.reducers > 0 && NEW_API_OF_REDUCERS) })) {
    if (name in properties)
      throw refusal(`${name} is of Hadoop's newer API, and streaming fails with it. Use ${flag}.`);
  }
  // Hadoop does run a combiner of the newer API, where the job has no other.
  const combiner = properties[NEW_COMBINER];
  if (combiner && step.reducers > 0 && !hasCombiner(step) && !properties['mapred.combiner.class']) {
    throw unknownClass({ name: NEW_COMBINER, known: [] }, combiner.trim());
  }
  checkOutput(step);
  const listed = properties['io.compression.codecs']?.split(',') ?? [];
  for (const codec of listed) checkCodec('io.compression.codecs', codec.trim(), () => {});
  if (step.reducers > 0) checkShuffle(properties, warn);
  if (properties['mapreduce.framework.name'] !== 'local') checkContainers(step, warn);
}

function checkOutput(step: Step): void {
  const properties: Properties = step.properties;
  const codec = properties[OUTPUT_CODEC]?.trim();
  if (
    codec &&
    flagOf(properties, 'mapreduce.output.fileoutputformat.compress', false) &&
    !CODEC_CLASSES.includes(codec)
  ) {
    throw unknownClass({ name: OUTPUT_CODEC, known: CODEC_CLASSES, others: OTHER_CODECS }, codec);
  }
  if (outputFormatOf(properties) !== SEQUENCE_OUTPUT) return;
  sequenceCompressionOf(properties);
  const known = Object.values(WRITABLES);
  outputClassesOf(step).forEach((value, side) => {
    const name = `mapreduce.job.output.${side === 0 ? 'key' : 'value'}.class`;
    if (!known.includes(value)) throw unknownClass({ name, known }, value);
  });
}

function checkShuffle(properties: Properties, warn: Warn): void {
  const codec = properties[MAP_CODEC]?.trim();
  if (codec && flagOf(properties, 'mapreduce.map.output.compress', false)) checkCodec(MAP_CODEC, codec, warn);
  const buffer = integerOf(properties, 'mapreduce.task.io.sort.mb', 100);
  if (buffer < 1 || buffer > LARGEST_SORT_BUFFER) {
    throw badUsage(`mapreduce.task.io.sort.mb must be from 1 to ${LARGEST_SORT_BUFFER}, and not ${buffer}.`);
  }
  const share = properties['mapreduce.map.sort.spill.percent'];
  if (share !== undefined && !(parseFloat(share) > 0 && parseFloat(share) <= 1)) {
    throw badUsage(`mapreduce.map.sort.spill.percent must be above 0 and at most 1, such as 0.8, and not "${share}".`);
  }
  integerOf(properties, 'mapreduce.task.io.sort.factor', 0);
}

/** No result depends on this codec, so one that only a cluster may have is let through. */
function checkCodec(name: string, value: string, warn: Warn): void {
  if (value === '' || CODEC_CLASSES.includes(value)) return;
  const mayExist = LZO.test(value) || (isClassName(value) && !meantBy(value, CODEC_CLASSES));
  if (!mayExist) throw unknownClass({ name, known: CODEC_CLASSES }, value);
  warn(`${name} is ${value}, which Apache Hadoop does not have. The job fails on a cluster that lacks it.`);
}

function checkContainers({ properties, reducers }: Step, warn: Warn): void {
  const kinds = reducers > 0 ? ['map', 'reduce'] : ['map'];
  for (const name of kinds.flatMap((kind) => [`mapreduce.${kind}.memory.mb`, `mapreduce.${kind}.cpu.vcores`])) {
    integerOf(properties, name, 0);
  }
  for (const name of ['mapred.child.java.opts', ...kinds.map((kind) => `mapreduce.${kind}.java.opts`)]) {
    const words = (properties as Properties)[name]?.trim().split(/\s+/) ?? [];
    const wrong = words.find((word, at) => HEAP_OPTION.test(word) || (at === 0 && /^\w/.test(word)));
    if (wrong) warn(`${name} has "${wrong}", with which a task's JVM does not start. Write a heap size as -Xmx2048m.`);
  }
}
