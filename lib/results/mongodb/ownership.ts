import type { Db, Document } from 'mongodb';
import { Failure } from '../../base/errors.ts';
import { FORMAT_VERSION } from '../../protocol/folder-format.ts';

/**
 * Marks a collection as ours. The mark is a validator that forbids nothing: unlike a record in another collection,
 * it moves with the rename and goes with a drop, so it can never describe the wrong data.
 */
export function markFor(job: string): Document {
  return { $jsonSchema: { title: `mrpipe format ${FORMAT_VERSION}`, description: job } };
}

/** Whether the collection exists. One that may not be replaced is a `Failure`. */
export async function checkReplaceable(db: Db, name: string, overwrite: boolean): Promise<boolean> {
  const [found] = await db.listCollections({ name }, { nameOnly: false }).toArray();
  if (!found) return false;
  const where = `${db.databaseName}.${name}`;
  if (found.type !== 'collection') throw new Failure(`${where} is a ${found.type}. Choose another --collection.`);
  if (overwrite) return true;
  const validator = found.options?.validator as { $jsonSchema?: { title?: string } } | undefined;
  const version = /^mrpipe format (\d+)$/.exec(validator?.$jsonSchema?.title ?? '')?.[1];
  if (version === undefined) {
    throw new Failure(
      `the collection ${where} exists, and mrpipe did not write it. Choose another --collection, or add --overwrite.`,
    );
  }
  if (Number(version) > FORMAT_VERSION) {
    throw new Failure(
      `the collection ${where} has format version ${version}, and this mrpipe writes version ${FORMAT_VERSION}. ` +
        'Upgrade mrpipe, or add --overwrite.',
    );
  }
  return true;
}
