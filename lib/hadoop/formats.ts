import type { Properties } from './properties.ts';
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

export const TEXT_OUTPUT = `${MAPRED}TextOutputFormat`;
export const NULL_OUTPUT = `${MAPRED}lib.NullOutputFormat`;
export const LAZY_OUTPUT = `${MAPRED}lib.LazyOutputFormat`;
/** Names the format that `-lazyOutput` wraps. */
export const LAZY_FORMAT = 'mapreduce.output.lazyoutputformat.outputformat';

export const FIELD_SELECTION = `${MAPRED}lib.FieldSelectionMapReduce`;

/** The Java class of a key or a value. A `long` is held as its digits, and `none` as no bytes. */
export type Writable = keyof typeof WRITABLES;
export type PairType = readonly [key: Writable, value: Writable];

export const WRITABLES = {
  text: 'org.apache.hadoop.io.Text',
  long: 'org.apache.hadoop.io.LongWritable',
  bytes: 'org.apache.hadoop.io.BytesWritable',
  typed: 'org.apache.hadoop.typedbytes.TypedBytesWritable',
  none: 'org.apache.hadoop.io.NullWritable',
};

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

export function readsXml(properties: Properties): boolean {
  return inputFormatOf(properties) === STREAM_INPUT && properties[READER_CLASS] === XML_READER;
}

/** What ends an input record in place of a line end. The other formats ignore the property. */
export function recordDelimiterOf(properties: Properties): string | undefined {
  const isHonoured = [TEXT_INPUT, COMBINE_INPUT].includes(inputFormatOf(properties));
  return isHonoured ? properties['textinputformat.record.delimiter'] : undefined;
}

export function inputTypeOf(properties: Properties): PairType {
  return [[KEY_VALUE_INPUT, STREAM_INPUT].includes(inputFormatOf(properties)) ? 'text' : 'long', 'text'];
}

export function mapOutputTypeOf({ mapper, properties }: Step): PairType {
  if (mapper) return printedType(properties, 'map.output');
  return properties['mapred.mapper.class'] === FIELD_SELECTION ? PRINTED.text : inputTypeOf(properties);
}

/** The classes that the job's settings promise the shuffle. A mapper that gives others fails. */
export function declaredClassesOf(step: Step): string[] {
  const properties: Properties = step.properties;
  const setBy = (place: 'map.output' | 'reduce.output', isCommand: boolean, side: number): string | undefined =>
    isCommand || properties[`stream.${place}`] ? WRITABLES[printedType(properties, place)[side]] : undefined;
  return ['key', 'value'].map(
    (name, side) =>
      setBy('map.output', step.mapper !== undefined, side) ??
      properties[`mapreduce.map.output.${name}.class`]?.trim() ??
      setBy('reduce.output', step.reducer !== undefined, side) ??
      properties[`mapreduce.job.output.${name}.class`]?.trim() ??
      WRITABLES[side === 0 ? 'long' : 'text'],
  );
}

/** Whether a key or a value in the shuffle can hold a CR or an LF. */
export function shufflesLineEnds(step: Step): boolean {
  if (step.mapper) return mapOutputTypeOf(step)[0] !== 'text';
  return readsXml(step.properties) || recordDelimiterOf(step.properties) !== undefined;
}
