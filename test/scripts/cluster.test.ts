import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { folderWith, mrpipe, root } from '../support/run.ts';

const ROLES = ['namenode', 'datanode', 'resourcemanager', 'nodemanager', 'historyserver'];
const healthy = ROLES.map((role, id) => `${id}\t${role}\tby-hand\tUp 2 minutes (healthy)`);

/** Runs the command where `docker ps` lists `rows`, and gives what Compose was asked too. */
function cluster(args, rows, hasCompose2 = true, { arch = 'amd64', env = {} } = {}) {
  const record = 'echo "${0##*/} $*" >> "${0%/*}/asked"';
  const PATH = folderWith({
    docker: `#!/bin/sh\ncase $1 in ps) echo '${rows.join('\n')}';; version) echo ${arch};; logs) echo out of disk;; *) ${hasCompose2 ? record : 'exit 1'};; esac`,
    'docker-compose': `#!/bin/sh\n${record}`,
    asked: '',
  });
  const result = mrpipe(['cluster', ...args], { env: { PATH, HADOOP_HOME: '', HADOOP_COMMON_HOME: '', ...env } });
  return { ...result, asked: readFileSync(join(PATH, 'asked'), 'utf8').replaceAll(`${root}/`, '') };
}

test.each([
  ['no Docker', {}, 'mrpipe: Docker is not installed. Install it with Compose, and try again.\n'],
  [
    'no daemon',
    { docker: '#!/bin/sh\nexit 1' },
    'mrpipe: the Docker daemon does not answer. Start it, and try again.\n',
  ],
])('%s gets one line', (_, programs, stderr) => {
  expect(mrpipe(['cluster', 'up'], { env: { PATH: folderWith(programs) } })).toMatchObject({ status: 1, stderr });
});

test.each([
  ['docker compose', true],
  ['docker-compose', false],
])('up drives %s, under the project name that the cluster has', (program, hasCompose2) => {
  const { status, asked } = cluster(['up', '--workers', '3'], healthy, hasCompose2);
  expect(status).toBe(0);
  expect(asked).toContain(
    `${program} --file docker-compose.yml --project-name by-hand up --detach --build --scale nodemanager=3`,
  );
});

test('up names a container that stopped, with its last words', () => {
  const { status, stderr } = cluster(['up'], [...healthy, '9\tnodemanager\tby-hand\tExited (1) 2 seconds ago']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/the nodemanager is stopped[^]*out of disk/)]);
});

test('up tells a user on ARM about the image, unless they have named one', () => {
  const said = (arch, image) => cluster(['up'], healthy, true, { arch, env: { MRPIPE_HADOOP_IMAGE: image } }).stderr;
  expect(said('arm64', '')).toMatch(/ARM.*MRPIPE_HADOOP_IMAGE/);
  expect([said('arm64', 'mine'), said('amd64', '')]).toEqual(['', '']);
});

test('down deletes data only when told to', () => {
  expect(cluster(['down'], healthy).asked).toMatch(/ down\n$/);
  expect(cluster(['down', '--delete-data'], healthy).asked).toMatch(/ down --volumes\n$/);
  expect(cluster(['up', '--delete-data'], healthy)).toMatchObject({ status: 2, asked: '' });
});

test('status fails unless every service is healthy', () => {
  expect(cluster(['status'], healthy)).toMatchObject({ status: 0, stdout: expect.stringContaining('takes jobs') });
  expect(cluster(['status'], healthy.slice(1))).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/namenode +missing/),
  });
});

test('every port is on 127.0.0.1, and every Hadoop service has a role and a health check', () => {
  const { services } = parse(readFileSync(join(root, 'docker-compose.yml'), 'utf8'), { merge: true });
  const ports = Object.values(services).flatMap((service) => service.ports ?? []);
  expect(ports.map((port) => port.split(':')[0])).toEqual(Array(5).fill('127.0.0.1'));
  for (const role of ROLES) {
    expect(services[role]).toMatchObject({
      labels: { 'mrpipe.role': role },
      healthcheck: { test: expect.arrayContaining([role]) },
    });
  }
});
