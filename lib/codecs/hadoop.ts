import { flagOf, type Properties } from '../hadoop/properties.ts';
import { type Codec, codecOfFile } from './codecs.ts';

const PACKAGE = 'org.apache.hadoop.io.compress.';
const CLASSES: Record<string, Codec> = {
  GzipCodec: 'gzip',
  BZip2Codec: 'bzip2',
  DefaultCodec: 'deflate',
  DeflateCodec: 'deflate',
  Lz4Codec: 'lz4',
  SnappyCodec: 'snappy',
  ZStandardCodec: 'zstd',
};

export const OUTPUT_CODEC = 'mapreduce.output.fileoutputformat.compress.codec';
export const CODEC_CLASSES: string[] = Object.keys(CLASSES).map((name) => PACKAGE + name);
export const DEFAULT_CODEC: string = `${PACKAGE}DefaultCodec`;

export function codecNamed(javaClass: string): Codec | undefined {
  return Object.values(CLASSES)[CODEC_CLASSES.indexOf(javaClass)];
}

/** Whether Hadoop would cut a file of this name into splits. */
export function isSplittable(path: string): boolean {
  return (codecOfFile(path) ?? 'bzip2') === 'bzip2';
}

/** The codec that a job's properties ask its part files to be written in. */
export function outputCodecOf(properties: Properties): Codec | undefined {
  if (!flagOf(properties, 'mapreduce.output.fileoutputformat.compress', false)) return undefined;
  return codecNamed(properties[OUTPUT_CODEC]?.trim() ?? DEFAULT_CODEC);
}
