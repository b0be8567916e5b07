import { Failure } from '../base/errors.ts';
import { flagOf, type Properties } from './properties.ts';
import type { Step } from './step.ts';

const MAPRED = 'org.apache.hadoop.mapred.';
export const TEXT_INPUT = `${MAPRED}TextInputFormat`;
export const KEY_VALUE_INPUT = `${MAPRED}KeyValueTextInputFormat`;
export const N_LINE_INPUT = `${MAPRED}lib.NLineInputFormat`;
export const COMBINE_INPUT = `${MAPRED}lib.CombineTextInputFormat`;
/** It reads as KeyValueTextInputFormat does, unless `-inputreader` names a reader. */
export const STREAM_INPUT = 'org.apache.hadoop.streaming.StreamInputFormat';
export const XML_READER = 'org.apache.hadoop.streaming.StreamXmlRecordReader';
export const READER_CLASS = 'stream.recordreader.class';
export const SEQUENCE_INPUT = `${MAPRED}SequenceFileInputFormat`;
export const SEQUENCE_AS_TEXT_INPUT = `${MAPRED}SequenceFileAsTextInputFormat`;
/** It reads a file that starts with SEQ as SequenceFileInputFormat does, and any other as TextInputFormat does. */
export const AUTO_INPUT = 'org.apache.hadoop.streaming.AutoInputFormat';
/** The bytes between a sequence file's sync marks, and the least that its two formats make a split of. */
export const SYNC_INTERVAL = 100 << 10;

export const TEXT_OUTPUT = `${MAPRED}TextOutputFormat`;
export const SEQUENCE_OUTPUT = `${MAPRED}SequenceFileOutputFormat`;
export const NULL_OUTPUT = `${MAPRED}lib.NullOutputFormat`;
export const LAZY_OUTPUT = `${MAPRED}lib.LazyOutputFormat`;
/** Names the format that `-lazyOutput` wraps. */
export const LAZY_FORMAT = 'mapreduce.output.lazyoutputformat.outputformat';

export const FIELD_SELECTION = `${MAPRED}lib.FieldSelectionMapReduce`;

/** The Java class of a key or a value. A number or a truth value is held as Java prints it, and `none` as no bytes. */
export type Writable = keyof typeof WRITABLES;
export type PairType = readonly [key: Writable, value: Writable];

export const WRITABLES = {
  text: 'org.apache.hadoop.io.Text',
  long: 'org.apache.hadoop.io.LongWritable',
  bytes: 'org.apache.hadoop.io.BytesWritable',
  typed: 'org.apache.hadoop.typedbytes.TypedBytesWritable',
  none: 'org.apache.hadoop.io.NullWritable',
  boolean: 'org.apache.hadoop.io.BooleanWritable',
  byte: 'org.apache.hadoop.io.ByteWritable',
  short: 'org.apache.hadoop.io.ShortWritable',
  int: 'org.apache.hadoop.io.IntWritable',
  vint: 'org.apache.hadoop.io.VIntWritable',
  vlong: 'org.apache.hadoop.io.VLongWritable',
  float: 'org.apache.hadoop.io.FloatWritable',
  double: 'org.apache.hadoop.io.DoubleWritable',
};

export function writableNamed(javaClass: string): Writable | undefined {
  return (Object.keys(WRITABLES) as Writable[]).find((type) => WRITABLES[type] === javaClass);
}

/** How pairs cross a script's stdin or stdout. */
export type Form = keyof typeof PRINTED;
export type Place = 'map.input' | 'map.output' | 'reduce.input' | 'reduce.output';

const PRINTED = {
  text: ['text', 'text'],
  keyonlytext: ['text', 'none'],
  rawbytes: ['bytes', 'bytes'],
  typedbytes: ['typed', 'typed'],
} as const;

export function formOf(properties: Properties, place: Place): Form {
  const name = properties[`stream.${place}`]?.toLowerCase() ?? '';
  return Object.hasOwn(PRINTED, name) ? (name as Form) : 'text';
}

/** The pairs that Hadoop makes of what a script prints. */
export function printedType(properties: Properties, place: 'map.output' | 'reduce.output'): PairType {
  return PRINTED[formOf(properties, place)];
}

export function inputFormatOf(properties: Properties): string {
  return properties['mapred.input.format.class'] ?? TEXT_INPUT;
}

/** Whether every input must be a sequence file. */
export function readsOnlySequences(properties: Properties): boolean {
  return [SEQUENCE_INPUT, SEQUENCE_AS_TEXT_INPUT].includes(inputFormatOf(properties));
}

export function mayReadSequences(properties: Properties): boolean {
  return readsOnlySequences(properties) || inputFormatOf(properties) === AUTO_INPUT;
}

/** The format that writes the parts, whether or not `-lazyOutput` wraps it. */
export function outputFormatOf(properties: Properties): string {
  const format = properties['mapred.output.format.class'];
  return (format === LAZY_OUTPUT ? properties[LAZY_FORMAT] : format) ?? TEXT_OUTPUT;
}

/** How a job's sequence files are compressed. */
export function sequenceCompressionOf(properties: Properties): 'NONE' | 'RECORD' | 'BLOCK' {
  if (!flagOf(properties, 'mapreduce.output.fileoutputformat.compress', false)) return 'NONE';
  const name = 'mapreduce.output.fileoutputformat.compress.type';
  const type = properties[name] ?? 'RECORD';
  if (type === 'NONE' || type === 'RECORD' || type === 'BLOCK') return type;
  throw new Failure(`${name} must be NONE, RECORD or BLOCK, in capitals, and not "${type}".`);
}

export function readsXml(properties: Properties): boolean {
  return inputFormatOf(properties) === STREAM_INPUT && properties[READER_CLASS] === XML_READER;
}

/** What ends an input record in place of a line end. The other formats ignore the property. */
export function recordDelimiterOf(properties: Properties): string | undefined {
  const isHonoured = [TEXT_INPUT, COMBINE_INPUT, AUTO_INPUT].includes(inputFormatOf(properties));
  return isHonoured ? properties['textinputformat.record.delimiter'] : undefined;
}

/** The pairs that the input format makes of a file that is no sequence file. */
export function lineTypeOf(properties: Properties): PairType {
  return [[KEY_VALUE_INPUT, STREAM_INPUT].includes(inputFormatOf(properties)) ? 'text' : 'long', 'text'];
}

/** The pairs that the mapper makes of pairs of the type `input`. */
export function mappedTypeOf({ mapper, properties }: Step, input: PairType): PairType {
  if (mapper) return printedType(properties, 'map.output');
  return properties['mapred.mapper.class'] === FIELD_SELECTION ? PRINTED.text : input;
}

/** The pairs in the shuffle. Each sequence file has types of its own, and only those that the job declares get in. */
export function mapOutputTypeOf(step: Step): PairType {
  if (!mayReadSequences(step.properties)) return mappedTypeOf(step, lineTypeOf(step.properties));
  const [key = 'text', value = 'text'] = declaredClassesOf(step).map(writableNamed);
  return mappedTypeOf(step, [key, value]);
}

/** The classes that the job's settings promise the shuffle. A mapper that gives others fails. */
export function declaredClassesOf(step: Step): string[] {
  const properties: Properties = step.properties;
  const output = outputClassesOf(step);
  return (
    classesSetBy(step, 'map.output') ??
    ['key', 'value'].map((name, side) => properties[`mapreduce.map.output.${name}.class`]?.trim() ?? output[side])
  );
}

/** The classes that the job's settings promise its output. Only a sequence file holds it to them. */
export function outputClassesOf(step: Step): string[] {
  const properties: Properties = step.properties;
  return (
    classesSetBy(step, 'reduce.output') ??
    (step.reducers === 0 ? classesSetBy(step, 'map.output') : undefined) ?? [
      properties['mapreduce.job.output.key.class']?.trim() ?? WRITABLES.long,
      properties['mapreduce.job.output.value.class']?.trim() ?? WRITABLES.text,
    ]
  );
}

/** Of the key and the value, those that are not of the class that was declared. */
export function mismatchesOf(type: PairType, declared: string[]): { side: string; has: string; expected: string }[] {
  return ['key', 'value']
    .map((side, index) => ({ side, has: WRITABLES[type[index]], expected: declared[index] }))
    .filter(({ has, expected }) => has !== expected);
}

// Streaming declares the classes itself where a command prints the pairs, or where the job names their form.
function classesSetBy(step: Step, place: 'map.output' | 'reduce.output'): string[] | undefined {
  const isSet = (place === 'map.output' ? step.mapper : step.reducer) ?? step.properties[`stream.${place}`];
  return isSet ? printedType(step.properties, place).map((type) => WRITABLES[type]) : undefined;
}

/** Whether a key or a value in the shuffle can hold a CR or an LF. */
export function shufflesLineEnds(step: Step): boolean {
  if (step.mapper) return mapOutputTypeOf(step)[0] !== 'text';
  const { properties } = step;
  return readsXml(properties) || mayReadSequences(properties) || recordDelimiterOf(properties) !== undefined;
}
