import { setTimeout as pause } from 'node:timers/promises';
import { Failure, UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { flagOf, option } from '../../lib/base/options.ts';
import { hadoopBin } from '../../lib/storage/hadoop/installation.ts';
import { compose, type Container, hadoopContainers, lastWordsOf, runsOnArm } from '../cluster/docker.ts';
import { parseCommand } from '../command-line.ts';
import { terminalProgress } from '../progress.ts';

const USAGE = `mrpipe cluster up|status|down

HDFS and YARN in Docker. While it is up, --engine hadoop uses it if this machine has no Hadoop.

  up      start it, and wait until it takes jobs
  status  say what runs; the exit code is 1 unless it takes jobs
  down    stop it, and keep its data`;

const OPTIONS = {
  workers: { ...option.text('up: how many NodeManagers (default as many as now, or 1)'), placeholder: 'N' },
  results: option.flag('up: start MongoDB and Grafana too'),
  deleteData: option.flag("down: delete HDFS's files and MongoDB's collections"),
};
const OPTIONS_OF: Record<string, string[]> = { up: ['workers', 'results'], status: [], down: ['deleteData'] };

const ON_ARM =
  'Docker runs on ARM here, and the default apache/hadoop image may have no build for that, so it would be emulated ' +
  'slowly or fail to start. The Hadoop project publishes one (see HADOOP-19723): name it in MRPIPE_HADOOP_IMAGE.';

const POLL_MS = 2000;

/** Each service, with its page if it has one. */
const SERVICES = {
  namenode: 'http://127.0.0.1:9870',
  datanode: '',
  resourcemanager: 'http://127.0.0.1:8088',
  nodemanager: '',
  historyserver: 'http://127.0.0.1:19888',
};

export async function main(args: string[]): Promise<number> {
  const { options, texts, words } = parseCommand(args, USAGE, OPTIONS);
  const [action = '', extraWord] = words as (string | undefined)[];
  if (!Object.hasOwn(OPTIONS_OF, action))
    throw new UsageError(`say up, status or down.${nearest(action, Object.keys(OPTIONS_OF))}`);
  const misplaced = Object.keys(texts).find((name) => !OPTIONS_OF[action].includes(name));
  const extra = extraWord ?? (misplaced && `--${flagOf(misplaced)}`);
  if (extra) throw new UsageError(`cluster ${action} takes no ${extra}. See mrpipe cluster --help.`);
  if (options.workers !== undefined && !/^[1-9]\d?$/.test(options.workers))
    throw new UsageError(`--workers must be a whole number from 1 to 99, not "${options.workers}".`);

  if (action === 'up') {
    await up(options.workers ? Number(options.workers) : undefined, options.results);
    return 0;
  }
  const containers = hadoopContainers();
  if (action === 'status') {
    console.log(describeCluster(containers));
    return takesJobs(containers) ? 0 : 1;
  }
  compose(['--profile', 'results', 'down', ...(options.deleteData ? ['--volumes'] : [])], containers);
  console.log(`The cluster is down. ${options.deleteData ? 'Its data is deleted.' : 'Its data is kept.'}`);
  return 0;
}

/** Starts the cluster, or brings it to this many workers, and waits until every part of it is healthy. */
async function up(workers: number | undefined, withResults: boolean): Promise<void> {
  const before = hadoopContainers();
  const count = workers ?? Math.max(1, before.filter(({ role }) => role === 'nodemanager').length);
  const profile = withResults ? ['--profile', 'results'] : [];
  if (!process.env.MRPIPE_HADOOP_IMAGE && runsOnArm()) console.error(`mrpipe: ${ON_ARM}`);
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

/** One NodeManager is enough. */
function takesJobs(containers: readonly Container[]): boolean {
  return Object.keys(SERVICES).every((service) =>
    containers.some(({ role, state }) => role === service && state === 'healthy'),
  );
}

function describeCluster(containers: readonly Container[]): string {
  if (containers.length === 0) return 'The cluster is down. Start it with mrpipe cluster up.';
  const rows = Object.entries(SERVICES).flatMap(([service, page]) => {
    const states = containers.filter(({ role }) => role === service).map(({ state }) => state);
    return (states.length > 0 ? states : ['missing']).map((state) =>
      `${service.padEnd(17)}${state.padEnd(11)}${state === 'healthy' ? page : ''}`.trimEnd(),
    );
  });
  const verdict = takesJobs(containers)
    ? 'The cluster takes jobs.'
    : 'The cluster does not take jobs. mrpipe cluster up starts what is missing, and waits for it.';
  return [...rows, verdict].join('\n');
}
