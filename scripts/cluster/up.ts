import { setTimeout as pause } from 'node:timers/promises';
import { Failure } from '../../lib/base/errors.ts';
import { hadoopBin } from '../../lib/storage/hadoop/installation.ts';
import { terminalProgress } from '../progress.ts';
import { compose, hadoopContainers, lastWordsOf, type Container } from './docker.ts';
import { describeCluster } from './status.ts';

const POLL_MS = 2000;

/** Starts the cluster, or brings it to this many workers, and waits until every part of it is healthy. */
export async function up(workers: number | undefined, withResults: boolean): Promise<void> {
  const before = hadoopContainers();
  const count = workers ?? Math.max(1, before.filter(({ role }) => role === 'nodemanager').length);
  const profile = withResults ? ['--profile', 'results'] : [];
  compose([...profile, 'up', '--detach', '--build', '--scale', `nodemanager=${count}`], before);
  console.log(describeCluster(await untilHealthy()));
  const bin = hadoopBin();
  if (bin) console.error(`mrpipe: --engine hadoop will use the Hadoop in ${bin}, and not this cluster.`);
}

/** Docker calls a container unhealthy once its time to start has run out, so this ends. */
async function untilHealthy(): Promise<Container[]> {
  const progress = terminalProgress();
  try {
    for (;;) {
      const containers = hadoopContainers();
      const waiting = containers.filter(({ state }) => state !== 'healthy');
      if (waiting.length === 0) return containers;
      const broken = waiting.find(({ state }) => state !== 'starting');
      if (broken) {
        throw new Failure(
          `the ${broken.role} is ${broken.state}. The end of docker logs ${broken.id}:\n\n${lastWordsOf(broken)}`,
        );
      }
      const roles = [...new Set(waiting.map(({ role }) => role))];
      progress.update(`waiting for ${roles.join(', ')}`, 1 - waiting.length / containers.length);
      await pause(POLL_MS);
    }
  } finally {
    progress.clear();
  }
}
