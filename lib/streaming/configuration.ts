import { readFileSync } from 'node:fs';
import { Failure, messageOf } from '../base/errors.ts';
import { currentName } from '../hadoop/properties.ts';
import { badUsage, type Flags, type Warn } from './command-line.ts';
import { userName } from './file-systems.ts';

// Those of Hadoop's defaults that a script is likely to look for in its environment.
const DEFAULTS = {
  'fs.defaultFS': 'file:///',
  'mapreduce.framework.name': 'yarn',
  'mapreduce.job.application.attempt.id': '1',
  'mapreduce.job.name': 'streamjob',
  'mapreduce.job.maps': '2',
  'mapreduce.job.reduces': '1',
  'mapreduce.job.queuename': 'default',
  'mapreduce.task.timeout': '600000',
  'mapreduce.task.io.sort.mb': '100',
  'mapreduce.map.maxattempts': '4',
  'mapreduce.reduce.maxattempts': '4',
};
const DEEPEST_EXPANSION = 20;

/** The properties of the site, `-conf`, `-D` and `-jobconf`, each overriding the one before, under their current names. */
export async function propertiesOf(
  flags: Flags,
  site: Record<string, string>,
  warn: Warn,
): Promise<Record<string, string>> {
  const properties = new Map<string, string>(Object.entries({ ...DEFAULTS, ...site }));
  const set = (name: string, value: string): void => void properties.set(currentName(name.trim()), value);
  for (const path of [...(flags.conf ?? []), ...(flags.additionalconfspec?.slice(0, 1) ?? [])]) {
    for (const [name, value] of await readConfiguration(path)) set(name, value);
  }
  const fileSystem = flags.dfs?.[0] ?? flags.fs?.[0];
  if (fileSystem !== undefined) set('fs.defaultFS', fileSystem === 'local' ? 'file:///' : fileSystem);
  if (flags.jt?.[0] === 'local') set('mapreduce.framework.name', 'local');
  for (const setting of [...(flags.D ?? []), ...(flags.jobconf ?? [])]) {
    const cut = setting.indexOf('=');
    if (cut === setting.length - 1) warn(`${setting} is ignored, as Hadoop does not keep an empty value.`);
    else if (cut >= 0) set(setting.slice(0, cut), setting.slice(cut + 1));
    else if (flags.jobconf?.includes(setting)) throw badUsage(`-jobconf takes NAME=VALUE, not "${setting}".`);
    else warn(`-D ${setting} has no =, so it is ignored.`);
  }
  return Object.fromEntries([...properties].map(([name, value]) => [name, expand(value, properties)]));
}

/** Hadoop joins every `-cmdenv` with spaces, and later cuts them apart at spaces. */
export function environmentOf(flags: Flags, warn: Warn): Record<string, string> {
  const entries = flags.cmdenv ?? [];
  for (const entry of entries) {
    const [kept] = entry.split(' ');
    if (!kept.includes('=')) warn(`-cmdenv "${entry}" is not NAME=VALUE, so it is ignored.`);
    else if (kept !== entry)
      warn(`-cmdenv "${entry}" is cut at its first space, to ${kept}. -D NAME=VALUE keeps spaces.`);
  }
  const settings = ['HADOOP_ROOT_LOGGER=', ...entries.flatMap((entry) => entry.split(' '))];
  return Object.fromEntries(
    settings.flatMap((setting) => (/^[^=]+=/.test(setting) ? [setting.split(/=(.*)/s, 2)] : [])),
  ) as Record<string, string>;
}

/** Replaces `${name}`, `${env.NAME}` and `${env.NAME:-default}`. What is unknown stays as it is. */
function expand(value: string, properties: Map<string, string>, depth: number = 0): string {
  if (depth > DEEPEST_EXPANSION) return value;
  return value.replace(/\$\{([^}$ ]+)\}/g, (whole, name: string) => {
    const [, variable, colon, fallback] = /^env\.(\w+)(?:(:?)-(.*))?$/.exec(name) ?? [];
    const inherited = variable && (colon ? process.env[variable] || fallback : (process.env[variable] ?? fallback));
    const system = { 'user.name': userName(), 'user.home': process.env.HOME }[name];
    const found = inherited ?? properties.get(currentName(name)) ?? system;
    return typeof found !== 'string' || found.includes(whole) ? whole : expand(found, properties, depth + 1);
  });
}

async function readConfiguration(path: string): Promise<[name: string, value: string][]> {
  const { parseConfiguration } = await import('../hadoop/configuration-file.ts');
  try {
    return parseConfiguration(readFileSync(path));
  } catch (error) {
    throw new Failure(`cannot read the configuration file ${path}: ${messageOf(error)}`, 1);
  }
}
