import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../base/errors.ts';
import { NAME_NODE } from '../streaming/file-systems.ts';

/** The release whose behaviour the sandbox has. */
export const VERSION = '3.4.1';
export const SETTINGS_FILE = 'sandbox.json';
/** It is made in the home folder when a shaken job differs, so that the script cannot hide that. */
export const SHAKEN_FILE = 'differed';

/** What all the commands of one sandbox share. It lies in the home folder, so a task or `env -i` finds it too. */
export interface Settings {
  /** The folder that `HADOOP_HOME` names. */
  home: string;
  /** The folder that is the root of HDFS. */
  root: string;
  local: boolean;
  shake?: { seed: number; tolerance?: number };
  /** For `--debug`: its folder, what the user called it, and the variables and stderr that the sandbox started with. */
  debug?: { folder: string; name: string; env: NodeJS.ProcessEnv; stderr: string };
  /** When the sandbox started, which is part of each job's id. */
  started: number;
}

export function readSettings(home: string): Settings {
  const file = join(home, SETTINGS_FILE);
  if (!existsSync(file)) throw new Failure('this sandbox has ended. Start another with mrpipe sandbox.');
  return JSON.parse(readFileSync(file, 'utf8')) as Settings;
}

/** What a cluster of one machine has in its `*-site.xml` files. */
export function sitePropertiesOf({ local }: Settings): Record<string, string> {
  return {
    'fs.defaultFS': local ? 'file:///' : `hdfs://${NAME_NODE}`,
    'mapreduce.framework.name': local ? 'local' : 'yarn',
    'dfs.replication': '1',
    'dfs.blocksize': '134217728',
  };
}

export function streamingJarIn(home: string): string {
  return join(home, `share/hadoop/tools/lib/hadoop-streaming-${VERSION}.jar`);
}

/** The variables by which scripts and tasks find Hadoop. */
export function homeVariablesOf(home: string): Record<string, string> {
  const homes = ['HOME', 'PREFIX', 'INSTALL', 'COMMON_HOME', 'HDFS_HOME', 'MAPRED_HOME', 'YARN_HOME'];
  return {
    ...Object.fromEntries(homes.map((name) => [`HADOOP_${name}`, home])),
    YARN_HOME: home,
    HADOOP_LIBEXEC_DIR: join(home, 'libexec'),
    HADOOP_CONF_DIR: join(home, 'etc/hadoop'),
    YARN_CONF_DIR: join(home, 'etc/hadoop'),
  };
}
