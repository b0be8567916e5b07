import { readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Lease } from '../../../lib/launch/checkpoint/lease.ts';
import { storeFor } from '../../../lib/launch/checkpoint/location.ts';
import { checkpointRequestOf } from '../../../lib/launch/checkpoint/options.ts';
import { localStore } from '../../../lib/launch/checkpoint/store.ts';
import { ownedName } from '../../../lib/storage/leftovers.ts';
import { folderWith } from '../../support/run.ts';

const run = { signal: new AbortController().signal };

/** Takes and releases a lease on a folder, and gives the applications that it was to stop. */
async function takeLease(folder) {
  const [lease, stopped] = [new Lease(localStore(folder, run), 'kept'), []];
  await lease.take(async (id) => stopped.push(id)).finally(() => lease.release());
  return stopped;
}

test('a run elsewhere holds the folder until its lease runs out, and then its application is stopped', async () => {
  const name = 'mrpipe-lease-elsewhere-1-0123abcd';
  const folder = folderWith({ [name]: '{"application":"application_1_0002"}' });
  await expect(takeLease(folder)).rejects.toThrow(/in use by a run on another machine.* in 1\d\d s/);
  expect(readdirSync(folder)).toEqual([name]);
  utimesSync(join(folder, name), new Date(), new Date(Date.now() - 181_000));
  expect(await takeLease(folder)).toEqual(['application_1_0002']);
  expect(readdirSync(folder)).toEqual([]);
});

test('a live run here holds it, and learns if it has lost it', async () => {
  const folder = folderWith();
  const lease = new Lease(localStore(folder, run), 'kept');
  await lease.take(async () => {});
  await expect(takeLease(folder)).rejects.toThrow(`in use by process ${process.pid}`);
  await lease.confirm();
  rmSync(join(folder, readdirSync(folder)[0]));
  lease.noteApplication('application_1_0003');
  await expect(lease.confirm()).rejects.toThrow('taken by another run');
  await lease.release();
});

test("a dead run's process id may be another's by now", async () => {
  expect(await takeLease(folderWith({ [ownedName('mrpipe-lease-')]: '{"started":"1"}' }))).toEqual([]);
});

test('the folder must lie apart from the inputs and the output', () => {
  const top = folderWith({ 'in/a.csv': '', 'other/b': '' });
  symlinkSync(join(top, 'other'), join(top, 'link'));
  const plan = { files: [{ path: join(top, 'in/a.csv'), name: 'in/a.csv' }] };
  const request = { inputs: [{ pattern: join(top, 'in') }], output: join(top, 'link/new/out'), settings: {} };
  const opening = (name) => () => storeFor(join(top, name), request, plan, run);
  expect(opening('in')).toThrow('holds the input in/a.csv');
  expect(opening('in/kept')).toThrow('the next run would read it');
  expect(opening('other/new')).toThrow('holds the output');
  expect(opening('other/new/out/kept')).toThrow('is in the output');
  expect(opening('in/.kept')().path).toBe(join(top, 'in/.kept'));
  const remote = { ...request, output: 'hdfs://namenode/a/out' };
  expect(() => storeFor('hdfs:///a/', remote, plan, run)).toThrow('holds the output');
});

test("the flags need each other, and yield to a job's own", () => {
  expect(() => checkpointRequestOf({ redo: 'a' }, {}, 'local')).toThrow('--redo needs --checkpoint');
  expect(() => checkpointRequestOf({ checkpoint: 'a' }, {}, 'pipe')).toThrow('the pipe engine');
  expect(checkpointRequestOf({ checkpoint: 'a' }, { checkpoint: {} }, 'pipe')).toBeUndefined();
  expect(checkpointRequestOf({ checkpoint: 'a', redo: 'b' }, { redo: {} }, 'local')).toEqual({
    folder: 'a',
    canRedo: false,
  });
});
