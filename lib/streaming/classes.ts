import { existsSync } from 'node:fs';
import { Failure } from '../base/errors.ts';
import { CODEC_CLASSES, OUTPUT_CODEC } from '../codecs/hadoop.ts';
import { KEY_VALUE_INPUT, N_LINE_INPUT, TEXT_INPUT } from '../hadoop/formats.ts';
import { AGGREGATE_REDUCER } from '../hadoop/aggregate.ts';
import { COMPARATOR_CLASS, KEY_FIELD_COMPARATORS } from '../hadoop/key-order.ts';
import { KEY_FIELD_PARTITIONER } from '../hadoop/partitioners.ts';
import { flagOf, type Properties } from '../hadoop/properties.ts';
import { badUsage, type Flags, needsJava } from './command-line.ts';

const MAPRED = 'org.apache.hadoop.mapred.';
const TEXT_OUTPUT = `${MAPRED}TextOutputFormat`;
const IDENTITY_MAPPER: string = `${MAPRED}lib.IdentityMapper`;
const IDENTITY_REDUCER: string = `${MAPRED}lib.IdentityReducer`;

// Each property that names a class, with the flag that sets it and the classes whose work we can do.
const CLASSES: Record<string, { flag?: string; known: string[] }> = {
  'mapred.input.format.class': { flag: '-inputformat', known: [TEXT_INPUT, KEY_VALUE_INPUT, N_LINE_INPUT] },
  'mapred.output.format.class': { flag: '-outputformat', known: [TEXT_OUTPUT] },
  'mapred.partitioner.class': { flag: '-partitioner', known: [`${MAPRED}lib.HashPartitioner`, KEY_FIELD_PARTITIONER] },
  'mapred.mapper.class': { flag: '-mapper', known: [IDENTITY_MAPPER] },
  'mapred.combiner.class': {
    flag: '-combiner',
    known: [IDENTITY_REDUCER, `${MAPRED}lib.aggregate.ValueAggregatorCombiner`],
  },
  'mapred.reducer.class': { flag: '-reducer', known: [IDENTITY_REDUCER, AGGREGATE_REDUCER] },
  [COMPARATOR_CLASS]: { known: [...KEY_FIELD_COMPARATORS, 'org.apache.hadoop.io.Text$Comparator'] },
  'mapreduce.job.output.group.comparator.class': { known: [] },
  'mapreduce.input.pathFilter.class': { known: [] },
  'mapred.output.committer.class': { known: [`${MAPRED}FileOutputCommitter`] },
  'stream.io.identifier.resolver.class': { known: [] },
};

/** Whether Hadoop would take a `-mapper`, `-combiner` or `-reducer` for a Java class. `stats.R` is a script. */
export function isClassName(text: string): boolean {
  const isQualified = /^([a-z_]\w*\.)+[A-Z][\w$]*$/.test(text) && !/\.[A-Z]{1,3}$/.test(text);
  return (isQualified || /^Pipe(Mapper|Combiner|Reducer)$/.test(text)) && !existsSync(text);
}

/** The properties that the flags for classes and formats stand for. */
export function classPropertiesOf(flags: Flags): Record<string, string> {
  const inputFormat = flags.inputformat?.[0] ?? TEXT_INPUT;
  const named = (text: string | undefined): string | undefined => (text && isClassName(text) ? text : undefined);
  const reducer = flags.reducer?.[0];
  const places = ['map.input', 'map.output', 'reduce.input', 'reduce.output'];
  const entries = {
    'mapred.input.format.class': /^(KeyValue)?TextInputFormat$/.test(inputFormat) ? MAPRED + inputFormat : inputFormat,
    'mapred.output.format.class': flags.outputformat?.[0] ?? TEXT_OUTPUT,
    'mapred.partitioner.class': flags.partitioner?.[0],
    'mapred.mapper.class': named(flags.mapper?.[0]),
    'mapred.combiner.class': named(flags.combiner?.[0]),
    'mapred.reducer.class': reducer?.toLowerCase() === 'aggregate' ? AGGREGATE_REDUCER : named(reducer),
    ...Object.fromEntries(flags.io ? places.map((place) => [`stream.${place}`, flags.io?.[0]]) : []),
  };
  return Object.fromEntries(
    Object.entries(entries).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

/** Refuses by name all that only Java could do, as ignoring it would give another result. */
export function refuseJava(flags: Flags, properties: Properties): void {
  if (flags.libjars) throw needsJava(`-libjars ${flags.libjars[0]}`);
  if (flags.inputreader) throw needsJava(`-inputreader ${flags.inputreader[0]}`);
  for (const [name, value] of Object.entries(properties)) {
    if (/^stream\.(map|reduce)\.(in|out)put$/.test(name) && /^(raw|typed)bytes$/i.test(value ?? '')) {
      throw needsJava(flags.io ? `-io ${value}` : `${name}=${value}`);
    }
  }
  for (const [name, { flag, known }] of Object.entries(CLASSES)) {
    const value = properties[name]?.trim();
    if (value !== undefined && !known.includes(value)) throw unknownClass(flag ?? name, value, known);
  }
  const codec = properties[OUTPUT_CODEC]?.trim();
  if (
    codec &&
    flagOf(properties, 'mapreduce.output.fileoutputformat.compress', false) &&
    !CODEC_CLASSES.includes(codec)
  ) {
    throw unknownClass(OUTPUT_CODEC, codec, CODEC_CLASSES);
  }
}

function unknownClass(setting: string, value: string, known: string[]): Failure {
  const lastName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
  const meant = known.find((name) => lastName(name) === lastName(value));
  if (!meant || !/^(org\.apache\.hadoop\.|\w+$)/.test(value)) return needsJava(`${setting} ${value}`);
  return badUsage(`${setting} ${value} is not a class that Hadoop streaming can use. Write ${meant}.`);
}
