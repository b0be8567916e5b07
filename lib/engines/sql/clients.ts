// The programs that run the SQL: how each is found, and what it is told.
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { EngineSettings } from '../engine.ts';

export interface Client {
  program: string;
  /** The variable that names its installation. */
  home: string;
  /** What to do if it is not found. */
  install: string;
  /** Its arguments that come from the user. */
  options: string[];
  /** Those that go before them when mrpipe runs it. */
  defaults: string[];
  /** What it needs in its environment to keep its temporary files in `scratch`. */
  variables(scratch: string): Record<string, string>;
  /** Whether its tasks run on this machine. Undefined if that depends on Hadoop's configuration. */
  isLocal: boolean | undefined;
}

export function sparkClient({ master, conf, properties }: EngineSettings): Client {
  const isLocal = (master ?? ('spark.master' in conf ? conf['spark.master'] : defaultMaster())).startsWith('local');
  const forHadoop = Object.entries(properties).map(([name, value]) => [`spark.hadoop.${name}`, value] as const);
  return {
    program: 'spark-sql',
    home: 'SPARK_HOME',
    install: 'Install Spark (pip install pyspark brings it, and needs Java 17)',
    options: [
      ...(master === undefined ? [] : ['--master', master]),
      ...flagged('--conf', { ...Object.fromEntries(forHadoop), ...conf }),
    ],
    defaults: flagged('--conf', {
      // No table outlives the session, so no metastore is started.
      'spark.sql.catalogImplementation': 'in-memory',
      ...(isLocal && { 'spark.ui.enabled': 'false', 'spark.driver.host': '127.0.0.1' }),
    }),
    // Each session leaves a folder there, and a killed one its shuffle files too.
    variables: (scratch) => ({
      SPARK_SUBMIT_OPTS: `-Djava.io.tmpdir=${scratch} ${process.env.SPARK_SUBMIT_OPTS ?? ''}`,
    }),
    isLocal,
  };
}

export function hiveClient({ jdbcUrl, conf, properties }: EngineSettings): Client {
  const options = flagged('--hiveconf', { ...properties, ...conf });
  const common = { home: 'HIVE_HOME', defaults: [], variables: () => ({}) };
  if (jdbcUrl === undefined) {
    const install = 'Add --jdbc-url to reach a server through beeline, or install Hive';
    return { ...common, program: 'hive', install, options, isLocal: undefined };
  }
  // A site's beeline.properties may have it go on after an error.
  const connection = ['-u', jdbcUrl, '--force=false'];
  const install = "Install Hive's client";
  return { ...common, program: 'beeline', install, options: [...connection, ...options], isLocal: false };
}

/** The path of the client's program. */
export function locate({ program, home, install }: Client): string {
  const folder = process.env[home];
  if (folder) {
    const path = resolve(folder, 'bin', program);
    if (isProgram(path)) return path;
    throw new Failure(`${home} is ${folder}, which has no bin/${program}. Point it at the installation, or unset it.`);
  }
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const path = folders.map((each) => resolve(each, program)).find(isProgram);
  if (path) return path;
  throw new Failure(`found no ${program}. ${install}, then set ${home} or put ${program} on the PATH.`);
}

function flagged(flag: string, settings: Record<string, string>): string[] {
  return Object.entries(settings).flatMap(([name, value]) => [flag, `${name}=${value}`]);
}

/** Where Spark runs when it is not told. */
function defaultMaster(): string {
  const { SPARK_CONF_DIR, SPARK_HOME, MASTER } = process.env;
  const folder = SPARK_CONF_DIR || (SPARK_HOME ? join(SPARK_HOME, 'conf') : '/etc/spark/conf');
  const file = join(folder, 'spark-defaults.conf');
  const defaults = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return /^\s*spark\.master[ \t=:]+(\S+)/m.exec(defaults)?.[1] ?? (MASTER || 'local');
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
