import { flagOf, type Properties } from '../../hadoop/properties.ts';

const SUFFIXES = {
  GzipCodec: '.gz',
  BZip2Codec: '.bz2',
  DefaultCodec: '.deflate',
  DeflateCodec: '.deflate',
  Lz4Codec: '.lz4',
  SnappyCodec: '.snappy',
  ZStandardCodec: '.zst',
} as const;
const PACKAGE = 'org.apache.hadoop.io.compress.';

/** A codec is known by its file suffix. */
export type Codec = (typeof SUFFIXES)[keyof typeof SUFFIXES];

export const OUTPUT_CODEC = 'mapreduce.output.fileoutputformat.compress.codec';
export const CODEC_CLASSES: string[] = Object.keys(SUFFIXES).map((name) => PACKAGE + name);

/** Hadoop goes by a file's name, never by its content. */
export function codecOfFile(path: string): Codec | undefined {
  return Object.values(SUFFIXES).find((suffix) => path.toLowerCase().endsWith(suffix));
}

export function isSplittable(path: string): boolean {
  return (codecOfFile(path) ?? '.bz2') === '.bz2';
}

export function outputCodecOf(properties: Properties): Codec | undefined {
  if (!flagOf(properties, 'mapreduce.output.fileoutputformat.compress', false)) return undefined;
  return Object.values(SUFFIXES)[CODEC_CLASSES.indexOf(properties[OUTPUT_CODEC]?.trim() ?? `${PACKAGE}DefaultCodec`)];
}
