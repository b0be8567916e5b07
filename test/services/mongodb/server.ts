import { MongoClient } from 'mongodb';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import os from 'node:os';
import { createInterface } from 'node:readline';
import { folderWith } from '../../support/run.ts';

/** Starts the mongod that MONGOD names, or the one on PATH, with an empty database. */
export async function startMongod(...flags) {
  const port = await freePort();
  const place = ['--dbpath', folderWith(), '--bind_ip', '127.0.0.1', '--port', String(port), '--nounixsocket'];
  const server = spawn(process.env.MONGOD ?? 'mongod', [...place, '--wiredTigerCacheSizeGB', '0.25', ...flags]);
  await new Promise((resolve, reject) => {
    createInterface(server.stdout).on('line', (line) => line.includes('Waiting for connections') && resolve());
    server.on('error', (error) => reject(new Error(`${error.message}. Set MONGOD, or run .ci/mongodb.`)));
    server.on('exit', (code) => reject(new Error(`mongod ended with code ${code}`)));
  });
  const host = `127.0.0.1:${port}`;
  const client = clientFor(`mongodb://${host}`);
  const stop = async () => {
    await client.close();
    if (server.kill('SIGKILL')) await once(server, 'exit');
  };
  return { host, client, stop };
}

// The driver loads `os` with a dynamic import, which jest's sandbox does not allow.
export const clientFor = (uri) => new MongoClient(uri, { runtimeAdapters: { os } });

export async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}
