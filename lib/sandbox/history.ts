import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure } from '../base/errors.ts';
import { lacking } from './admin.ts';
import type { Session } from './session.ts';
import type { Settings } from './settings.ts';

/** What is kept of a job, for the commands that ask about it later. */
export interface JobRecord {
  state: 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'KILLED';
  /** Each is a group, a name and a count. */
  counters?: [string, string, string][];
  /** The attempt that failed the job. */
  failed?: { attempt: string; split?: string; stderr: string };
}

/** Gives a job its id. Making a folder is atomic, so jobs that start at once get different ones. */
export function newJobId(settings: Settings): string {
  mkdirSync(join(settings.home, 'jobs'), { recursive: true });
  for (let number = jobIds(settings).length + 1; ; number++) {
    const id = `job_${settings.started}_${String(number).padStart(4, '0')}`;
    try {
      mkdirSync(join(settings.home, 'jobs', id));
      return id;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

export function recordJob({ home }: Settings, id: string, record: JobRecord): void {
  const file = join(home, 'jobs', id, 'record.json');
  writeFileSync(`${file}.new`, JSON.stringify(record));
  renameSync(`${file}.new`, file);
}

/** `mapred job` */
export function job([option = '', id = '', group, name]: string[], { settings, write }: Session): number {
  if (option === '-list') {
    const jobs = jobIds(settings).map((each) => [each, recordOf(settings, each).state]);
    const listed = jobs.filter(([, state]) => id === 'all' || state === 'RUNNING');
    write(`Total jobs:${listed.length}\nJobId\tState\n${listed.map((row) => `${row.join('\t')}\n`).join('')}`);
  } else if (option === '-status') write(`Job: ${id}\nJob state: ${recordOf(settings, id).state}\n`);
  else if (option === '-counter' && name !== undefined) {
    const counter = recordOf(settings, id).counters?.find((each) => each[0] === group && each[1] === name);
    if (!counter && group.startsWith('org.apache.hadoop.')) {
      throw new Failure(`the sandbox knows ${group} only by the names in the job's log, such as "Map input records".`);
    }
    write(`${counter?.[2] ?? 0}\n`);
  } else throw lacking(`job ${option}`, ['-list', '-status ID', '-counter ID GROUP NAME']);
  return 0;
}

/** `yarn application` */
export function application([option = '', id = '']: string[], { settings, write }: Session): number {
  if (option === '-list' && id === '') {
    const running = jobIds(settings).filter((each) => recordOf(settings, each).state === 'RUNNING');
    const rows = running.map((each) => `${each.replace('job', 'application')}\tRUNNING\n`);
    write(`Total number of applications:${rows.length}\nApplication-Id\tState\n${rows.join('')}`);
  } else if (option === '-kill') {
    if (recordOf(settings, id).state === 'RUNNING') {
      throw new Failure(`${id} runs in the command that submitted it. Stop that command.`);
    }
    write(`Application ${id} has already finished\n`);
  } else throw lacking(`application ${option} ${id}`, ['-list', '-kill ID']);
  return 0;
}

/** `yarn logs`. Only the attempt that failed a job is kept, as the job's own stderr shows what the others logged. */
export function logs(args: string[], { settings, write }: Session): number {
  const at = args.findIndex((word) => /^--?applicationId$/.test(word));
  if (at < 0) throw lacking(`logs ${args.join(' ')}`, ['-applicationId ID']);
  const { failed } = recordOf(settings, args[at + 1] ?? '');
  if (!failed) return 0;
  const { attempt, split, stderr } = failed;
  const container = attempt.replace('attempt', 'container');
  const syslog = `Assigned container ${container} to ${attempt}\n${split ? `Processing split: ${split}\n` : ''}`;
  for (const [type, text] of Object.entries({ stderr, syslog })) {
    const head = `Container: ${container} on localhost\nLogType:${type}`;
    write(`${head}\nLogLength:${Buffer.byteLength(text)}\nLogContents:\n${text}\nEnd of LogType:${type}\n\n`);
  }
  return 0;
}

function jobIds({ home }: Settings): string[] {
  return existsSync(join(home, 'jobs')) ? readdirSync(join(home, 'jobs')).sort() : [];
}

function recordOf(settings: Settings, given: string): JobRecord {
  const id = given.replace(/^application/, 'job');
  if (!jobIds(settings).includes(id)) throw new Failure(`the job "${given}" doesn't exist in this sandbox.`, 255);
  const file = join(settings.home, 'jobs', id, 'record.json');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as JobRecord) : { state: 'RUNNING' };
}
