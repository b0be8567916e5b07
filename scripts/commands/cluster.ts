import { UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { compose, hadoopContainers } from '../cluster/docker.ts';
import { describeCluster, takesJobs } from '../cluster/status.ts';
import { up } from '../cluster/up.ts';
import { commandLine } from '../command-line.ts';

const USAGE = `mrpipe cluster up|status|down

HDFS and YARN in Docker. While it is up, --engine hadoop uses it if this machine has no Hadoop.

  up      start it, and wait until it takes jobs
  status  say what runs; the exit code is 1 unless it takes jobs
  down    stop it, and keep its data`;

const OPTIONS_OF: Record<string, string[] | undefined> = {
  up: ['workers', 'results'],
  status: [],
  down: ['delete-data'],
};

export async function main(args: string[]): Promise<number> {
  const parsed = await commandLine(args, USAGE)
    .option('workers', { type: 'string', describe: 'up: how many NodeManagers (default as many as now, or 1)' })
    .option('results', { type: 'boolean', describe: 'up: start MongoDB and Grafana too' })
    .option('delete-data', { type: 'boolean', describe: "down: delete HDFS's files and MongoDB's collections" })
    .parse();
  const [action, stray] = parsed._.map(String) as (string | undefined)[];
  const allowed = Object.hasOwn(OPTIONS_OF, action ?? '') ? OPTIONS_OF[action ?? ''] : undefined;
  if (!allowed) throw new UsageError(`say up, status or down.${nearest(action ?? '', Object.keys(OPTIONS_OF))}`);
  const misplaced = ['workers', 'results', 'delete-data'].find((name) => name in parsed && !allowed.includes(name));
  if (misplaced ?? stray)
    throw new UsageError(`cluster ${action} takes no ${stray ?? `--${misplaced}`}. See mrpipe cluster --help.`);
  if (parsed.workers !== undefined && !/^[1-9]\d?$/.test(parsed.workers))
    throw new UsageError(`--workers must be a whole number from 1 to 99, not "${parsed.workers}".`);

  if (action === 'up') {
    await up(parsed.workers ? Number(parsed.workers) : undefined, parsed.results ?? false);
    return 0;
  }
  const containers = hadoopContainers();
  if (action === 'status') {
    console.log(describeCluster(containers));
    return takesJobs(containers) ? 0 : 1;
  }
  compose(['--profile', 'results', 'down', ...(parsed.deleteData ? ['--volumes'] : [])], containers);
  console.log(`The cluster is down. ${parsed.deleteData ? 'Its data is deleted.' : 'Its data is kept.'}`);
  return 0;
}
