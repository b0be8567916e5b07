import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Failure } from '../../base/errors.ts';
import type { Client } from './client-interface.ts';
import { startBound, boundToStdin } from '../../process/stdin-bound.ts';

/** Marks the Hadoop containers of docker-compose.yml, whatever the Compose project is called. */
export const ROLE_LABEL = 'mrpipe.role';

const STREAMING_JAR = '/opt/mrpipe/hadoop-streaming.jar';
const LIST_TIMEOUT_MS = 20_000;

/** Runs Hadoop's commands inside the Docker cluster, if that is up, so that this machine needs no Java. */
export function dockerClient(): Client | undefined {
  const listed = spawnSync('docker', ['ps', '--quiet', '--filter', `label=${ROLE_LABEL}=resourcemanager`], {
    encoding: 'utf8',
    timeout: LIST_TIMEOUT_MS,
  });
  const container = listed.status === 0 ? listed.stdout.split('\n')[0] : '';
  if (container === '') return undefined;
  const exec = ['exec', '--interactive', container];

  const inside = async (script: string, path: string, transfer?: Transfer): Promise<void> => {
    const child = spawn('docker', [...exec, 'sh', '-c', script, 'mrpipe', path]);
    const [stderr, closed] = [text(child.stderr), once(child, 'close')];
    const broken = await (transfer ?? closeStdin)(child).catch((error: Error) => {
      child.kill();
      return error;
    });
    await closed;
    const said = (await stderr).trim();
    if (broken && said === '') throw broken;
    if (child.exitCode !== 0) throw new Failure(`cannot move files in or out of the Docker cluster: ${said}`);
  };
  const withFolder = async <T>(work: (path: string) => Promise<T>): Promise<T> => {
    const path = `/tmp/mrpipe-${randomBytes(6).toString('hex')}`;
    return work(path).finally(() => inside('rm -rf "$1"', path).catch(() => {}));
  };

  return {
    start: (words, options) => startBound(['docker', ...exec, ...boundToStdin(words)], options),
    script: (source, args) =>
      spawn('docker', [...exec, 'sh', '-c', source, 'mrpipe', ...args, 'hadoop'], { detached: true }),
    streamingJar: (given) => given ?? STREAMING_JAR,
    lend: (folder, work) =>
      withFolder(async (path) => {
        const { create } = await import('tar');
        const archive = create({ cwd: folder, follow: true, portable: true, strict: true }, ['.']);
        await inside('mkdir "$1" && tar -xf - -C "$1"', path, ({ stdin }) => pipeline(archive, stdin));
        return work(path);
      }),
    collect: (folder, work) =>
      withFolder(async (path) => {
        await inside('mkdir "$1"', path);
        await work(path);
        const { extract } = await import('tar');
        const unpack = extract({ cwd: folder, strict: true, preserveOwner: false });
        await inside('tar -cf - -C "$1" .', path, ({ stdout }) => pipeline(stdout, unpack));
      }),
    addressOf: (trackingUrl) =>
      trackingUrl.replace(/^.*\/(application_\w+)\/?$/, 'http://127.0.0.1:8088/cluster/app/$1'),
  };
}

type Transfer = (child: ChildProcessWithoutNullStreams) => Promise<void>;

function closeStdin({ stdin }: ChildProcessWithoutNullStreams): Promise<void> {
  stdin.end();
  return Promise.resolve();
}
