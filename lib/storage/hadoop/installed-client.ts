import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Failure, UsageError } from '../../base/errors.ts';
import type { Command } from '../../hadoop/step.ts';
import type { Client } from './client-interface.ts';
import { askForStreamingJar, findStreamingJar } from './installation.ts';
import { startBound, boundToStdin } from '../../process/stdin-bound.ts';

/** The Hadoop whose commands are in the folder `bin` of this machine. */
export function installedClient(bin: string): Client {
  return {
    start([program, ...args], options) {
      const beside = join(bin, program);
      const words = boundToStdin([existsSync(beside) ? beside : program, ...withJobSettings(args)]);
      return startBound(words, { ...options, env: clientEnvironment() });
    },
    script: (source, args) =>
      spawn('/bin/sh', ['-c', source, 'mrpipe', ...args, join(bin, 'hadoop')], {
        env: clientEnvironment(),
        detached: true,
      }),
    streamingJar(given) {
      if (given && !existsSync(given)) throw new UsageError(`there is no file ${given}. Check --streaming-jar.`);
      const jar = given ? resolve(given) : (findStreamingJar(bin) ?? askForStreamingJar(bin));
      if (jar) return jar;
      throw new Failure(`found no hadoop-streaming jar with ${join(bin, 'hadoop')}. Name it with --streaming-jar.`);
    },
    lend: (folder, work) => work(folder),
    collect: (folder, work) => work(folder),
    addressOf: (trackingUrl) => trackingUrl,
  };
}

/** In a YARN task, the job's own settings say how to reach its files, which the worker's may not. */
function withJobSettings(args: Command): Command {
  const isInTask = process.env.mapreduce_task_id !== undefined && existsSync('job.xml');
  return isInTask && args[0] === 'fs' ? ['fs', '-conf', resolve('job.xml'), ...args.slice(1)] : args;
}

function clientEnvironment(): NodeJS.ProcessEnv {
  const { LC_ALL, LC_CTYPE, LANG, HADOOP_HOME, HADOOP_CONF_DIR, mapreduce_job_user_name: jobUser } = process.env;
  const isUtf8 = process.platform === 'darwin' || /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '');
  return {
    // Without Kerberos a task's processes are YARN's own user, and Hadoop's part of the task acts as the job's.
    ...(jobUser && { HADOOP_USER_NAME: jobUser }),
    ...process.env,
    // Progress and failures are read from the log.
    HADOOP_ROOT_LOGGER: 'INFO,console',
    // Under any other locale Java turns other alphabets into question marks.
    ...(!isUtf8 && { LC_ALL: 'C.UTF-8' }),
    // These are made absolute, since jobs are submitted from another folder.
    ...(HADOOP_HOME && { HADOOP_HOME: resolve(HADOOP_HOME) }),
    ...(HADOOP_CONF_DIR && { HADOOP_CONF_DIR: resolve(HADOOP_CONF_DIR) }),
  };
}
