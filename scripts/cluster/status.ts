import type { Container } from './docker.ts';

/** Each service, with its page if it has one. */
const SERVICES = {
  namenode: 'http://127.0.0.1:9870',
  datanode: '',
  resourcemanager: 'http://127.0.0.1:8088',
  nodemanager: '',
  historyserver: 'http://127.0.0.1:19888',
};

/** One NodeManager is enough. */
export function takesJobs(containers: readonly Container[]): boolean {
  return Object.keys(SERVICES).every((service) =>
    containers.some(({ role, state }) => role === service && state === 'healthy'),
  );
}

export function describeCluster(containers: readonly Container[]): string {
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
