import { existsSync } from 'node:fs';
import { AGGREGATE_REDUCER } from '../hadoop/aggregate.ts';
import {
  AUTO_INPUT,
  COMBINE_INPUT,
  FIELD_SELECTION,
  KEY_VALUE_INPUT,
  mapOutputTypeOf,
  N_LINE_INPUT,
  NULL_OUTPUT,
  READER_CLASS,
  SEQUENCE_AS_TEXT_INPUT,
  SEQUENCE_INPUT,
  SEQUENCE_OUTPUT,
  STREAM_INPUT,
  TEXT_INPUT,
  TEXT_OUTPUT,
  WRITABLES,
  XML_READER,
} from '../hadoop/formats.ts';
import { COMPARATOR_CLASS, KEY_FIELD_COMPARATORS } from '../hadoop/key-order.ts';
import { KEY_FIELD_PARTITIONER } from '../hadoop/partitioners.ts';
import type { Properties } from '../hadoop/properties.ts';
import type { Step } from '../hadoop/step.ts';
import { badUsage, type Flags, needsJava } from './command-line.ts';
import { parseAddress } from './file-systems.ts';
import { type ClassSetting, isClassName, unknownClass } from './unknown-class.ts';

const MAPRED = 'org.apache.hadoop.mapred.';
const STREAMING = 'org.apache.hadoop.streaming.';
const IDENTITY_MAPPER: string = `${MAPRED}lib.IdentityMapper`;
const IDENTITY_REDUCER: string = `${MAPRED}lib.IdentityReducer`;

const words = (text: string): string[] => text.split(' ');
const OTHER_REDUCERS = words(
  'LongSumReducer ChainReducer ValueAggregatorCombiner ValueAggregatorReducer FieldSelectionMapReduce',
);

// Each property that names a class, with the flag that sets it.
const CLASSES: Record<string, Omit<ClassSetting, 'name'> & { flag?: string; isForShuffle?: boolean }> = {
  'mapred.input.format.class': {
    flag: '-inputformat',
    known: [
      TEXT_INPUT,
      KEY_VALUE_INPUT,
      N_LINE_INPUT,
      COMBINE_INPUT,
      STREAM_INPUT,
      SEQUENCE_AS_TEXT_INPUT,
      SEQUENCE_INPUT,
      AUTO_INPUT,
    ],
    others: words(
      'FixedLengthInputFormat SequenceFileAsBinaryInputFormat SequenceFileInputFilter CombineSequenceFileInputFormat ' +
        'CompositeInputFormat DelegatingInputFormat DBInputFormat',
    ),
  },
  [READER_CLASS]: { flag: '-inputreader', known: [XML_READER, `${MAPRED}LineRecordReader`], others: [] },
  'mapred.output.format.class': {
    flag: '-outputformat',
    known: [TEXT_OUTPUT, NULL_OUTPUT, SEQUENCE_OUTPUT],
    others: words(
      'MapFileOutputFormat SequenceFileAsBinaryOutputFormat MultipleTextOutputFormat ' +
        'MultipleSequenceFileOutputFormat LazyOutputFormat DBOutputFormat',
    ),
  },
  'mapred.partitioner.class': {
    flag: '-partitioner',
    known: [KEY_FIELD_PARTITIONER, `${MAPRED}lib.HashPartitioner`],
    others: words('TotalOrderPartitioner BinaryPartitioner'),
  },
  'mapred.mapper.class': {
    flag: '-mapper',
    known: [IDENTITY_MAPPER, FIELD_SELECTION],
    others: words(
      'InverseMapper RegexMapper TokenCountMapper ChainMapper DelegatingMapper ValueAggregatorMapper PipeMapper',
    ),
  },
  'mapred.combiner.class': {
    flag: '-combiner',
    known: [IDENTITY_REDUCER, `${MAPRED}lib.aggregate.ValueAggregatorCombiner`],
    others: [...OTHER_REDUCERS, 'PipeCombiner'],
    isForShuffle: true,
  },
  'mapred.reducer.class': {
    flag: '-reducer',
    known: [IDENTITY_REDUCER, AGGREGATE_REDUCER, FIELD_SELECTION],
    others: [...OTHER_REDUCERS, 'PipeReducer'],
    isForShuffle: true,
  },
  [COMPARATOR_CLASS]: { known: [...KEY_FIELD_COMPARATORS, 'org.apache.hadoop.io.Text$Comparator'], isForShuffle: true },
  'mapreduce.job.output.group.comparator.class': { known: [], isForShuffle: true },
  'mapreduce.input.pathFilter.class': { known: [] },
  'mapred.output.committer.class': { known: [`${MAPRED}FileOutputCommitter`] },
  'stream.io.identifier.resolver.class': { known: [] },
};

/** The class of Hadoop's that has this last name, among those that can be a mapper, a combiner or a reducer. */
export function stockClassNamed(role: string, lastName: string): string | undefined {
  return CLASSES[`mapred.${role}.class`].known.find((name) => name.endsWith(`.${lastName}`));
}

/** The properties that the flags for classes and formats stand for. */
export function classPropertiesOf(flags: Flags): Record<string, string> {
  const [reader, ...readerSettings] = flags.inputreader?.[0].split(',') ?? [];
  const named = (text: string | undefined): string | undefined => (text && isClassName(text) ? text : undefined);
  const reducer = flags.reducer?.[0];
  const places = ['map.input', 'map.output', 'reduce.input', 'reduce.output'];
  const entries = {
    'mapred.input.format.class': inputFormatIn(flags),
    [READER_CLASS]: reader === 'StreamXmlRecordReader' ? XML_READER : reader,
    ...Object.fromEntries(
      readerSettings.map((setting) => `stream.recordreader.${setting}`.split(/=(.*)/s, 2) as [string, string]),
    ),
    // An empty -reducer is still a command to Hadoop, which then expects text.
    'mapreduce.job.output.key.class': reducer === '' ? WRITABLES.text : undefined,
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

function inputFormatIn({ inputformat, inputreader }: Flags): string {
  const given = inputformat?.[0];
  const format = given
    ?.replace(/^(?=(Text|KeyValueText|SequenceFile|SequenceFileAsText)InputFormat$)/, MAPRED)
    .replace(/^(?=(Stream|Auto)InputFormat$)/, STREAMING);
  const givesWay = format === undefined || format === KEY_VALUE_INPUT || format === SEQUENCE_INPUT;
  return inputreader && givesWay ? STREAM_INPUT : (format ?? TEXT_INPUT);
}

/** Hadoop's comparators for text would take the bytes that hold another type's length or value for characters. */
export function refuseComparator(step: Step): void {
  const [keyType] = mapOutputTypeOf(step);
  const comparator = step.properties[COMPARATOR_CLASS];
  if (comparator === undefined || keyType === 'text' || step.reducers === 0) return;
  throw badUsage(
    `${comparator} orders text, and this job's keys are ${WRITABLES[keyType]}. Use a -mapper that prints lines.`,
  );
}

/** Refuses by name all that only Java could do, as ignoring it would give another result. */
export function refuseJava(flags: Flags, properties: Properties, reducers: number): void {
  for (const [property, { flag, isForShuffle, ...setting }] of Object.entries(CLASSES)) {
    const value = properties[property]?.trim();
    // With no reducers, Hadoop never loads a class of the shuffle.
    if (value === undefined || setting.known.includes(value) || (isForShuffle && reducers === 0)) continue;
    // A jar of the user's may hold a class with no package.
    if (flags.libjars && /^[A-Z]\w*$/.test(value)) break;
    throw unknownClass({ ...setting, name: flag ?? property }, value);
  }
  if (!flags.libjars) return;
  const missing = flags.libjars[0]
    .split(',')
    .find((jar) => !parseAddress(jar).scheme && !existsSync(jar.replace(/\/\*$/, '')));
  if (missing !== undefined) throw badUsage(`-libjars names "${missing}", which does not exist. Check the path.`);
  throw needsJava(`-libjars ${flags.libjars[0]}`);
}
