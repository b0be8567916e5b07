import { BSON } from 'mongodb';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { manifestOf, outputFolder } from '../../results/support.ts';
import { commandsNeeding, runBesidePrices } from '../../support/manual.ts';
import { cli, root } from '../../support/run.ts';
import { clientFor, freePort, startMongod } from './server.ts';

const FIXTURES = join(root, 'test/fixtures/format-1');
const BIG = 100_000;
const numbers = (count) =>
  outputFolder(manifestOf('n:integer', 'n'), Array.from({ length: count }, (_, n) => `${n}\n`).join(''));
const [three, five, big] = [3, 5, BIG].map(numbers);

let mongod;
let db;
let databases = 0;
beforeAll(async () => (mongod = await startMongod()));
afterAll(() => mongod?.stop());
beforeEach(() => {
  db = mongod.client.db(`test${++databases}`);
});

function start(folder, flags = [], { to = `mongodb://${mongod.host}/${db.databaseName}`, env = {} } = {}) {
  const child = spawn(process.execPath, [cli, 'export', folder, '--to', to, ...flags], {
    env: { ...process.env, ...env },
  });
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
  return { child, ended: ended.then(([[status, signal], stderr]) => ({ status, signal, stderr })) };
}
const exported = (...args) => start(...args).ended;
const names = async () => (await db.listCollections().toArray()).map(({ name }) => name).sort();
const count = () => db.collection('my_job').countDocuments();
const stored = async (name) =>
  (await db.collection(name).find({}, { promoteValues: false }).sort('_id').toArray()).map((document) =>
    BSON.EJSON.serialize(document, { relaxed: false }),
  );

async function untilHalfLoaded(database = db) {
  for (let tries = 0; tries < 3000; tries++) {
    const draft = (await database.listCollections().toArray()).find(({ name }) => name.startsWith('mrpipe_draft_'));
    if (draft && (await database.collection(draft.name).estimatedDocumentCount()) > 0) return draft.name;
    await setTimeout(10);
  }
  throw new Error('no draft appeared');
}

test('values get their types, whatever the time zone, and the key gets an index', async () => {
  const columns = 'name:text n:integer x:decimal day:date month:month hour:hour names:list shares:map';
  const rows = [
    'a\\tb\t7\t2.0000\t2022-01-31\t2022-02\t2022-01-31 23\t["$x",9007199254740993,"12345678901234567"]\t{"4":12.5000}',
    '007\t9007199254740993\t12345678901234567.8901\t\t\t\t\t',
    'z\t99999999999999999999\t\t\t\t\t[]\t{"$date":"soon"}',
  ];
  const folder = outputFolder(manifestOf(columns, '', { key: ['name', 'day'] }), `${rows.join('\n')}\n`);
  expect(await exported(folder, [], { env: { TZ: 'Asia/Tokyo' } })).toMatchObject({
    status: 0,
    stderr: `Wrote 3 documents to ${db.databaseName}.my_job at ${mongod.host}.\n`,
  });
  const date = (iso) => ({ $date: { $numberLong: String(Date.parse(iso)) } });
  expect(await stored('my_job')).toMatchObject([
    {
      _id: { $numberInt: '1' },
      name: 'a\tb',
      n: { $numberLong: '7' },
      x: { $numberDouble: '2.0' },
      day: date('2022-01-31T00:00Z'),
      month: date('2022-02-01T00:00Z'),
      hour: date('2022-01-31T23:00Z'),
      names: ['$x', { $numberLong: '9007199254740993' }, '12345678901234567'],
      shares: { 4: { $numberDouble: '12.5' } },
    },
    { name: '007', n: { $numberLong: '9007199254740993' }, x: { $numberDecimal: '12345678901234567.8901' }, day: null },
    { n: { $numberDecimal: '99999999999999999999' }, x: null, names: [], shares: { $date: 'soon' } },
  ]);
  const indexes = await db.collection('my_job').indexes();
  expect(indexes.map(({ key }) => Object.keys(key))).toEqual([['_id'], ['name', 'day']]);
});

test('a second export replaces the first, even with no rows', async () => {
  for (const [folder, expected] of [
    [five, 5],
    [five, 5],
    [three, 3],
    [numbers(0), 0],
  ]) {
    expect((await exported(folder)).status).toBe(0);
    expect([await count(), await names()]).toEqual([expected, ['my_job']]);
  }
});

test('a reader sees the old result until the whole new one is there', async () => {
  await exported(three);
  const seen = new Set();
  let isRunning = true;
  const { ended } = start(big);
  void ended.then(() => (isRunning = false));
  while (isRunning) {
    seen.add(await db.collection('my_job').estimatedDocumentCount());
    await setTimeout(5);
  }
  expect([...seen.add(await count())]).toEqual([3, BIG]);
});

test.each([
  ['SIGKILL', 2],
  ['SIGINT', 1],
])('%s halfway leaves the old result, and the next export clears up', async (signal, collectionsLeft) => {
  await exported(three);
  const { child, ended } = start(big);
  await untilHalfLoaded();
  child.kill(signal);
  expect((await ended).signal).toBe(signal);
  expect([await count(), (await names()).length]).toEqual([3, collectionsLeft]);
  await exported(five);
  expect([await count(), await names()]).toEqual([5, ['my_job']]);
});

test('two exports at once leave one whole result', async () => {
  const outcomes = await Promise.all([exported(three), exported(five)]);
  expect(outcomes.map(({ status }) => status)).toEqual([0, 0]);
  expect([3, 5]).toContain(await count());
  expect(await names()).toEqual(['my_job']);
});

test("someone else's collection is replaced only with --overwrite", async () => {
  await db.collection('orders').insertOne({ precious: true });
  const refused = await exported(three, ['--collection', 'orders']);
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/orders exists, and mrpipe did not write/),
  });
  expect(await stored('orders')).toMatchObject([{ precious: true }]);
  expect((await exported(three, ['--collection', 'orders', '--overwrite'])).status).toBe(0);
  expect(await stored('orders')).toHaveLength(3);
});

test('a collection that appears during the load is left alone', async () => {
  const { ended } = start(big);
  await untilHalfLoaded();
  await db.collection('my_job').insertOne({ precious: true });
  expect((await ended).stderr).toMatch(/mrpipe did not write it/);
  expect([await count(), await names()]).toEqual([1, ['my_job']]);
});

test.each([
  ['a value of the wrong type', '1\nx\n', /row 2 .* column n: "x" is not of type integer/],
  ['a number too long to keep', `${'7'.repeat(40)}\n`, /row 1, column n: .* more digits than the 34/],
])('%s fails the export and keeps the old result', async (_name, rows, message) => {
  await exported(three);
  expect((await exported(outputFolder(manifestOf('n:integer'), rows))).stderr).toMatch(message);
  expect([await count(), await names()]).toEqual([3, ['my_job']]);
});

test('a row over the size of a document is an error in words', async () => {
  const { status, stderr } = await exported(outputFolder(manifestOf('t:text'), `a\n${'x'.repeat(20 << 20)}\n`));
  expect([status, await names()]).toEqual([1, []]);
  expect(stderr).toMatch(/^mrpipe: row 2 is larger than the 16 MiB[^\n]*\n$/);
});

test('format 1 is written as it always was and can be replaced, and a newer format is refused', async () => {
  const { collection, options, document } = JSON.parse(readFileSync(join(FIXTURES, 'mongodb.json'), 'utf8'));
  await (
    await db.createCollection(collection, options)
  ).insertOne(BSON.EJSON.deserialize(document, { relaxed: false }));
  expect((await exported(join(FIXTURES, 'output'))).status).toBe(0);
  expect((await stored(collection))[0]).toEqual(document);
  expect(await db.collection(collection).options()).toMatchObject(options);

  await db.createCollection('my_job', { validator: { $jsonSchema: { title: 'mrpipe format 2' } } });
  expect((await exported(three)).stderr).toMatch(/has format version 2.*Upgrade mrpipe/);
});

test('a column and a key may be called _bsontype, and an option may hold an @', async () => {
  const folder = outputFolder(manifestOf('_bsontype:text m:map'), 'Long\t{"a":[{"_bsontype":"Code"}]}\n');
  const to = `mongodb://${mongod.host}/${db.databaseName}?appName=me@work&w=1`;
  expect(await exported(folder, [], { to })).toMatchObject({ status: 0 });
  expect(await db.collection('my_job').findOne()).toEqual({
    _id: 1,
    _bsontype: 'Long',
    m: { a: [{ _bsontype: 'Code' }] },
  });
});

test('an export waits for a replica set that has no primary yet', async () => {
  const member = await startMongod('--replSet', 'set');
  const direct = clientFor(`mongodb://${member.host}/?directConnection=true`);
  try {
    const { ended } = start(three, [], { to: `mongodb://${member.host}/shop?replicaSet=set` });
    // This is longer than the wait for a first answer.
    await setTimeout(6000);
    await direct.db('admin').command({ replSetInitiate: { _id: 'set', members: [{ _id: 0, host: member.host }] } });
    expect(await ended).toMatchObject({ status: 0 });
  } finally {
    await direct.close();
    await member.stop();
  }
});

test("the manual's command runs", async () => {
  const guarded = await startMongod('--auth');
  try {
    await guarded.client.db('admin').command({ createUser: 'me', pwd: 'secret', roles: ['root'] });
    const command = commandsNeeding('mongodb').replace('db.example.com', guarded.host);
    expect(runBesidePrices(`mrpipe run stocks/top-growth prices.csv --output growth\n${command}`)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Wrote 10 documents to stocks.stocks_top_growth'),
    });
  } finally {
    await guarded.stop();
  }
});

test('a closed port fails in words', async () => {
  const { status, stderr } = await exported(three, [], { to: `mongodb://me:hunter2@127.0.0.1:${await freePort()}` });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^mrpipe: cannot reach MongoDB at .*ECONNREFUSED.*\n$/)]);
  expect(stderr).not.toContain('hunter2');
});

test('readWrite is enough, no message shows a password, and a server that dies midway is an error', async () => {
  const guarded = await startMongod('--auth');
  try {
    const user = { createUser: 'me', pwd: 'p@ss/hunter2', roles: [{ role: 'readWrite', db: 'shop' }] };
    await guarded.client.db('admin').command({ createUser: 'boss', pwd: 'boss', roles: ['root'] });
    const boss = clientFor(`mongodb://boss:boss@${guarded.host}`);
    await boss.db('admin').command(user);
    const to = (credentials) => `mongodb://${credentials}@${guarded.host}/shop?authSource=admin`;
    const outcomes = [
      await exported(three, [], { to: to('me:p%40ss%2Fhunter2') }),
      await exported(five, [], { to: to('me'), env: { MRPIPE_MONGODB_PASSWORD: user.pwd } }),
      await exported(three, [], { to: to('me:hunter2') }),
    ];

    const { ended } = start(big, [], { to: to('me:p%40ss%2Fhunter2') });
    await untilHalfLoaded(boss.db('shop')).finally(() => boss.close());
    await guarded.stop();
    outcomes.push(await ended);
    expect(outcomes.map(({ status }) => status)).toEqual([0, 0, 1, 1]);
    expect(outcomes[2].stderr).toMatch(/refused: Authentication failed\. Check the user/);
    expect(outcomes[3].stderr).toMatch(/^mrpipe: cannot export to MongoDB at [^\n]*\n$/);
    expect(JSON.stringify(outcomes)).not.toContain('hunter2');
  } finally {
    await guarded.stop();
  }
});
