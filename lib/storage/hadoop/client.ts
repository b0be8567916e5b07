import { Failure } from '../../base/errors.ts';
import type { Client } from './client-interface.ts';
import { dockerClient } from './docker-client.ts';
import { hadoopBin } from './installation.ts';
import { installedClient } from './installed-client.ts';

let found: Client | undefined;

/** This machine's Hadoop, or else the Docker cluster's. */
export function hadoopClient(): Client {
  const bin = found ? undefined : hadoopBin();
  found ??= bin ? installedClient(bin) : dockerClient();
  if (found) return found;
  throw new Failure(
    'found no Hadoop. Set HADOOP_HOME or put hadoop on the PATH, or start a cluster in Docker with mrpipe cluster up.',
  );
}
