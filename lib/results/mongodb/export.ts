import { MongoClient, MongoError, MongoServerError, type Collection, type Db, type Document } from 'mongodb';
import { Failure, messageOf } from '../../base/errors.ts';
import { FORMAT_VERSION } from '../../protocol/folder-format.ts';
import { isAbandoned, ownedName } from '../../storage/leftovers.ts';
import type { Result } from '../folder.ts';
import { readTypedRows } from '../rows.ts';
import type { Address } from './address.ts';
import { documentOf } from './documents.ts';

const DRAFT_PREFIX = 'mrpipe_draft_';
const FIRST_ANSWER_MS = 4000;
const NAMESPACE_EXISTS = 48;
const REFUSALS = [13, 18];

export interface Destination {
  address: Address;
  collection: string;
  /** Replace the collection even if mrpipe did not write it. */
  overwrite: boolean;
}

/** Fills a draft collection and renames it over the target, which readers see as one change. Returns the row count. */
export async function exportToMongo(result: Result, destination: Destination, signal: AbortSignal): Promise<number> {
  const { address } = destination;
  let client: MongoClient | undefined;
  try {
    client = new MongoClient(address.uri);
    await connect(client, address).catch((error: unknown) => Promise.reject(explain(error, address, 'cannot reach')));
    return await replaceCollection(client.db(address.database), result, destination, signal);
  } catch (error) {
    const isDrivers = !client || error instanceof MongoError || (error as Error).name.startsWith('BSON');
    throw isDrivers ? explain(error, address, 'cannot export to') : error;
  } finally {
    await client?.close();
  }
}

/** The driver waits 30 seconds for a primary, which an election may need. An address that nobody answers fails sooner. */
async function connect(client: MongoClient, { options }: Address): Promise<void> {
  if (options.some((name) => ['serverselectiontimeoutms', 'connecttimeoutms'].includes(name)))
    return void (await client.connect());
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_resolve, reject) => {
    let fault = new Error(`no server answered in ${FIRST_ANSWER_MS} ms`);
    timer = setTimeout(() => reject(fault), FIRST_ANSWER_MS);
    client.on('serverHeartbeatFailed', ({ failure }) => (fault = failure));
    client.once('serverHeartbeatSucceeded', () => clearTimeout(timer));
  });
  await Promise.race([client.connect(), silence]).finally(() => clearTimeout(timer));
}

async function replaceCollection(db: Db, result: Result, to: Destination, signal: AbortSignal): Promise<number> {
  await checkReplaceable(db, to.collection, to.overwrite);
  await sweepDrafts(db);
  const draft = await db.createCollection(ownedName(DRAFT_PREFIX), { validator: markFor(result.manifest.job) });
  try {
    const count = await load(draft, result, signal);
    await indexKey(draft, result);
    signal.throwIfAborted();
    await publish(db, draft, to);
    return count;
  } catch (error) {
    // If the server is gone, the next export sweeps the draft up.
    await draft.drop().catch(() => {});
    throw error;
  }
}

async function sweepDrafts(db: Db): Promise<void> {
  const collections = await db.listCollections({}, { nameOnly: true }).toArray();
  // Another export may be sweeping too.
  for (const { name } of collections)
    if (isAbandoned(name, DRAFT_PREFIX)) await db.dropCollection(name).catch(() => {});
}

async function load(draft: Collection, result: Result, signal: AbortSignal): Promise<number> {
  let count = 0;
  for await (const rows of readTypedRows(result)) {
    signal.throwIfAborted();
    await draft.insertMany(rows.map((row) => documentOf(row, ++count, result.manifest.columns)));
  }
  // An insert quietly makes a new collection if someone drops the draft, and `w=0` hides every refusal.
  const stored = await draft.countDocuments({}, { readPreference: 'primary' });
  if (stored === count) return count;
  throw new Failure(`MongoDB holds ${stored} of the ${count} rows sent, so nothing was replaced. Export again.`);
}

async function indexKey(draft: Collection, { manifest }: Result): Promise<void> {
  // An index takes at most one list, and would hold each of its items.
  const isList = (name: string): boolean => manifest.columns.some((each) => each.name === name && each.type === 'list');
  const fields = manifest.key.filter((name) => !isList(name) && name !== '_id');
  if (fields.length > 0) await draft.createIndex(new Map(fields.map((name) => [name, 1])), { name: 'key' });
}

// The target is checked again, as a long load gives someone time to make it.
async function publish(db: Db, draft: Collection, to: Destination): Promise<void> {
  const dropTarget = await checkReplaceable(db, to.collection, to.overwrite);
  try {
    await draft.rename(to.collection, { dropTarget });
  } catch (error) {
    if (dropTarget || !(error instanceof MongoServerError) || error.code !== NAMESPACE_EXISTS) throw error;
    await publish(db, draft, to);
  }
}

function explain(error: unknown, address: Address, failing: 'cannot reach' | 'cannot export to'): Failure {
  const cause = address.redact(messageOf(error)).replace(/\.$/, '');
  if (error instanceof MongoServerError && REFUSALS.includes(Number(error.code))) {
    return new Failure(
      `MongoDB at ${address.hosts} refused: ${cause}. Check the user, the password and authSource, ` +
        `and that the user has the readWrite role on ${address.database}.`,
    );
  }
  const advice =
    failing === 'cannot reach' ? 'Check the address, and that the server is running.' : 'Fix that, and export again.';
  return new Failure(`${failing} MongoDB at ${address.hosts}: ${cause}. ${advice}`);
}

/**
 * Marks a collection as ours. The mark is a validator that forbids nothing: unlike a record in another collection,
 * it moves with the rename and goes with a drop, so it can never describe the wrong data.
 */
export function markFor(job: string): Document {
  return { $jsonSchema: { title: `mrpipe format ${FORMAT_VERSION}`, description: job } };
}

/** Whether the collection exists. One that may not be replaced is a `Failure`. */
async function checkReplaceable(db: Db, name: string, overwrite: boolean): Promise<boolean> {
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
