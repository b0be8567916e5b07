import { Failure } from '../../base/errors.ts';
import { withVisibleControls } from '../../base/text.ts';
import { type PairType, type Writable, writableNamed, WRITABLES } from '../../hadoop/formats.ts';
import { toStored } from '../../hadoop/stored-writables.ts';
import { codecNamed, DEFAULT_CODEC } from '../hadoop.ts';
import type { Cursor } from './cursor.ts';

export type CompressionType = 'NONE' | 'RECORD' | 'BLOCK';

/** What a sequence file says of itself, before its first record. */
export interface Header {
  type: PairType;
  compression: CompressionType;
  /** The name of a class that `codecNamed` knows. It means nothing where there is no compression. */
  codecClass: string;
  /** Random bytes, repeated through the file so that a reader can find a record from any offset. */
  sync: Buffer;
}

export const SYNC_SIZE = 16;
/** What stands in the place of a record's length, before a sync mark. */
export const SYNC_ESCAPE = -1;

const MAGIC = 'SEQ';
const VERSIONS = { oldest: 4, withCodec: 5, withMetadata: 6, newest: 6 };
const LONGEST_NAME = 1000;
const LONGEST_METADATA = 16 << 20;

export async function readHeader(cursor: Cursor): Promise<Header> {
  const { name } = cursor;
  const start = await cursor.peek(4);
  const version = start.length === 4 && start.toString('latin1', 0, 3) === MAGIC ? start[3] : 0;
  if (version === 0 || version >= 0x09) throw new NotASequenceFile(`${name} is not a sequence file.`);
  if (version < VERSIONS.oldest || version > VERSIONS.newest) {
    throw new Failure(
      `${name} is a sequence file of version ${version}, and mrpipe reads ${VERSIONS.oldest} to ${VERSIONS.newest}. ` +
        'Print it with the Hadoop that wrote it: hadoop fs -text.',
    );
  }
  await cursor.take(4);
  const className = async (): Promise<string> => (await cursor.takeSized(LONGEST_NAME)).toString();
  const [keyClass, valueClass] = [await className(), await className()];
  const [isCompressed, byBlock] = await cursor.take(2);
  if (byBlock && !isCompressed) throw cursor.corrupt('its header has blocks and no compression');
  const codecClass = isCompressed && version >= VERSIONS.withCodec ? await className() : DEFAULT_CODEC;
  if (version >= VERSIONS.withMetadata) await skipMetadata(cursor);
  const sync = Buffer.from(await cursor.take(SYNC_SIZE));
  if (!codecNamed(codecClass)) throw needsClass(name, 'is compressed with', codecClass);
  const typeOf = (side: string, javaClass: string): Writable => {
    const type = writableNamed(javaClass);
    if (!type) throw needsClass(name, `has ${side} of the class`, javaClass);
    return type;
  };
  const compression = !isCompressed ? 'NONE' : byBlock ? 'BLOCK' : 'RECORD';
  return { type: [typeOf('keys', keyClass), typeOf('values', valueClass)], compression, codecClass, sync };
}

export class NotASequenceFile extends Failure {}

/** A sync mark, as it stands between records. */
export function markOf({ sync }: Header): Buffer {
  return Buffer.concat([Buffer.alloc(4, SYNC_ESCAPE), sync]);
}

export function formatHeader({ type, compression, codecClass, sync }: Header): Buffer {
  const className = (name: string): Buffer => toStored('text', Buffer.from(name));
  const noMetadata = Buffer.alloc(4);
  return Buffer.concat([
    Buffer.from(MAGIC),
    Buffer.of(VERSIONS.newest),
    ...type.map((each) => className(WRITABLES[each])),
    Buffer.of(Number(compression !== 'NONE'), Number(compression === 'BLOCK')),
    ...(compression === 'NONE' ? [] : [className(codecClass)]),
    noMetadata,
    sync,
  ]);
}

async function skipMetadata(cursor: Cursor): Promise<void> {
  const entries = (await cursor.take(4)).readInt32BE();
  if (entries < 0) throw cursor.corrupt(`its header has ${entries} entries of metadata`);
  for (let i = 0; i < 2 * entries; i++) await cursor.takeSized(LONGEST_METADATA - cursor.position);
}

function needsClass(file: string, how: string, javaClass: string): Failure {
  return new Failure(
    `${file} ${how} ${withVisibleControls(javaClass)}, which only Java can read. ` +
      "Turn the file into text with Hadoop's own hadoop fs -text, with that class on its class path.",
  );
}
