import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { codeOf, Failure } from '../../lib/base/errors.ts';
import { ROLE_LABEL } from '../../lib/storage/hadoop/docker-client.ts';
import { packageRoot } from '../../lib/base/package-root.ts';

export interface Container {
  id: string;
  /** Its service in docker-compose.yml. */
  role: string;
  project: string;
  state: 'starting' | 'healthy' | 'unhealthy' | 'stopped';
}

const PROJECT_LABEL = 'com.docker.compose.project';

/** The cluster's Hadoop containers, running or not. Docker itself is asked, as the two Composes list differently. */
export function hadoopContainers(): Container[] {
  const format = `{{.ID}}\t{{.Label "${ROLE_LABEL}"}}\t{{.Label "${PROJECT_LABEL}"}}\t{{.Status}}`;
  const { error, status, stdout, stderr } = spawnSync(
    'docker',
    ['ps', '--all', '--filter', `label=${ROLE_LABEL}`, '--format', format],
    { encoding: 'utf8' },
  );
  if (codeOf(error) === 'ENOENT') throw new Failure('Docker is not installed. Install it with Compose, and try again.');
  if (/permission denied/i.test(stderr))
    throw new Failure('you may not use the Docker daemon. Join the docker group, and try again.');
  if (status !== 0) throw new Failure('the Docker daemon does not answer. Start it, and try again.');
  return stdout
    .split('\n')
    .filter((line) => line !== '')
    .map((line) => line.split('\t'))
    .map(([id, role, project, words]) => ({ id, role, project, state: stateOf(words) }));
}

/** Runs Compose on our file. A cluster that was started by hand is taken over under the project name that it has. */
export function compose(args: string[], existing: readonly Container[]): void {
  const candidates = [['docker', 'compose'], ['docker-compose']];
  const found = candidates.find(([program, ...words]) => spawnSync(program, [...words, 'version']).status === 0);
  if (!found) throw new Failure('Docker Compose is not installed. Install it, and try again.');
  const [program, ...words] = found;
  const project = [
    '--file',
    join(packageRoot, 'docker-compose.yml'),
    '--project-name',
    existing.at(0)?.project ?? 'mrpipe',
  ];
  const { status } = spawnSync(program, [...words, ...project, ...args], { stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Failure(`${found.join(' ')} failed. Its reason is above.`);
}

/** The daemon is asked, as it may be on another machine, and Node may itself be emulated. */
export function runsOnArm(): boolean {
  const { stdout } = spawnSync('docker', ['version', '--format', '{{.Server.Arch}}'], { encoding: 'utf8' });
  return /^(arm|aarch)/.test(stdout);
}

export function lastWordsOf({ id }: Container): string {
  const { stdout, stderr } = spawnSync('docker', ['logs', '--tail', '20', id], { encoding: 'utf8' });
  return `${stdout}${stderr}`.trimEnd();
}

/** `Up 2 minutes (healthy)`, `Up 3 seconds (health: starting)`, `Exited (1) 5 seconds ago` */
function stateOf(words: string): Container['state'] {
  if (!words.startsWith('Up') || words.includes('Paused')) return 'stopped';
  return words.includes('(healthy)') ? 'healthy' : words.includes('(unhealthy)') ? 'unhealthy' : 'starting';
}
