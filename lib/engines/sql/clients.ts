// The programs that run the SQL: how each is found, configured and run.
import { constants, existsSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { Failure, UsageError } from '../../base/errors.ts';
import { foldersOnPath, isFileWith } from '../../base/files.ts';
import { currentName } from '../../hadoop/properties.ts';
import type { Command } from '../../hadoop/step.ts';
import { runChild, type Exit } from '../../process/child.ts';
import { linesOf } from '../../process/log.ts';
import { hadoopBin } from '../../storage/hadoop/installation.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import { isPlain, stagingParent } from '../cluster/site.ts';
import type { EngineSettings, Run } from '../engine.ts';
import type { Dialect } from './dialects.ts';

// Time for a client to cancel its application.
const GRACE_MS = 10_000;
const FOLDER_VARIABLES = [
  'SPARK_HOME',
  'SPARK_CONF_DIR',
  'HIVE_HOME',
  'HIVE_CONF_DIR',
  'HADOOP_HOME',
  'HADOOP_CONF_DIR',
];
// What only Hadoop streaming would obey.
const STREAMING_ONLY =
  /^(stream\.|map\.output\.key\.|mapreduce\.(partition\.|fieldsel\.|map\.output\.key\.|output\.|job\.output\.))/;

export interface Client {
  program: string;
  /** The variable that names its installation. */
  home: string;
  /** What to do if it is not found. */
  install: string;
  /** Its arguments that come from the user. */
  options: string[];
  /** Arguments that `mrpipe run` puts before the user's. */
  defaults: string[];
  /** What it needs in its environment to keep its temporary files in `scratch`. */
  variables(scratch: string): Record<string, string>;
  /** Whether its tasks run on this machine. Undefined if that depends on Hadoop's configuration. */
  isLocal: boolean | undefined;
}

export interface Setup {
  dialect: Dialect;
  client: Client;
  settings: EngineSettings;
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
    // Each session leaves a folder in java.io.tmpdir, and a killed one its shuffle files too.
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

/** Refuses a setting that would be overridden or ignored. */
export function refuseSettings({ conf, properties }: EngineSettings, dialect: Dialect): void {
  const given = [
    ...Object.keys(conf).map((name) => ['--conf', name]),
    ...Object.keys(properties).map((name) => ['-D', name]),
  ];
  for (const [flag, name] of given) {
    const [current, fixed] = [currentName(name), dialect.settings[name] as string | undefined];
    if ([dialect.reducersSetting, 'mapreduce.job.reduces'].includes(current))
      throw new UsageError(`${flag} ${name} is set for each step. Use --reducers.`);
    if (fixed !== undefined && fixed !== (conf[name] ?? properties[name]))
      throw new UsageError(`${flag} ${name} must be ${fixed} for the result to be right. Leave it out.`);
    if (STREAMING_ONLY.test(current))
      throw new UsageError(`${dialect.name} cannot express ${flag} ${name}. Leave it out, or use --engine hadoop.`);
  }
}

/** The folder in which a job makes its own, or undefined if tasks run here and any local folder will do. */
export async function sharedFolder(
  given: string | undefined,
  { isLocal, program }: Client,
  signal?: AbortSignal,
): Promise<string | undefined> {
  if (given !== undefined) {
    if (isPlain(isRemote(given) ? given : resolve(localPath(given)))) return stagingParent(given);
    throw new UsageError(`--staging ${given} will not do for ${program}. Use only letters, digits and ./=+@_- in it.`);
  }
  const onCluster = isLocal || !hadoopBin() ? undefined : await stagingParent(undefined, signal);
  if (onCluster !== undefined || isLocal !== false) return onCluster;
  throw new UsageError(
    'the tasks will run on other machines. Add --staging with a folder that they and this machine can all ' +
      'read and write, such as hdfs:///tmp or a shared disk.',
  );
}

/** The path of the client's program. */
export function locate({ program, home, install }: Client): string {
  const folder = process.env[home];
  if (folder) {
    const path = resolve(folder, 'bin', program);
    if (isFileWith(constants.X_OK, path)) return path;
    throw new Failure(`${home} is ${folder}, which has no bin/${program}. Point it at the installation, or unset it.`);
  }
  const path = onPath(program);
  if (path) return path;
  throw new Failure(`found no ${program}. ${install}, then set ${home} or put ${program} on the PATH.`);
}

/** Runs a client in the scratch folder, where a `metastore_db` or `derby.log` does no harm. */
export function execute(
  command: Command,
  variables: Record<string, string>,
  { scratch, signal }: Run,
  onLine: (line: string) => void,
): Promise<Exit> {
  const read = async (stream: Readable | null): Promise<void> => {
    for await (const line of linesOf(stream)) onLine(line);
  };
  const options = { cwd: scratch, env: { ...clientEnvironment(), ...variables }, signal, graceMs: GRACE_MS };
  return runChild(command, options, ({ stdout, stderr }) => Promise.all([read(stdout), read(stderr)]));
}

function clientEnvironment(): NodeJS.ProcessEnv {
  const { env } = process;
  const folders = FOLDER_VARIABLES.filter((name) => env[name]).map((name) => [name, resolve(env[name] ?? '')] as const);
  // Tasks on this machine find a Node even if mrpipe was started by its path.
  return { ...env, ...Object.fromEntries(folders), PATH: [env.PATH, dirname(process.execPath)].join(delimiter) };
}

function flagged(flag: string, settings: Record<string, string>): string[] {
  return Object.entries(settings).flatMap(([name, value]) => [flag, `${name}=${value}`]);
}

/** Where Spark runs when it is not told. */
function defaultMaster(): string {
  const folder = process.env.SPARK_CONF_DIR || sparkConfFolders().find((each) => existsSync(each));
  const lastIn = (name: string, setting: RegExp): string | undefined => {
    if (folder === undefined || !existsSync(join(folder, name))) return undefined;
    return [...readFileSync(join(folder, name), 'utf8').matchAll(setting)].at(-1)?.[1];
  };
  return (
    lastIn('spark-defaults.conf', /^\s*spark\.master[ \t=:]+(\S+)/gm) ??
    lastIn('spark-env.sh', /^\s*(?:export )?MASTER=["']?(\w[^\s"']*)/gm) ??
    (process.env.MASTER || 'local')
  );
}

/** With no SPARK_HOME, Spark goes by where its program really is. A package's wrapper leads to one of the others. */
function sparkConfFolders(): string[] {
  const { SPARK_HOME } = process.env;
  if (SPARK_HOME) return [join(SPARK_HOME, 'conf')];
  const program = onPath('spark-sql');
  const homes = program ? [dirname(dirname(realpathSync(program)))] : [];
  const below = ['conf', 'libexec/conf', 'lib/spark/conf', 'lib/spark3/conf'];
  return [...homes.flatMap((home) => below.map((each) => join(home, each))), '/etc/spark/conf', '/etc/spark3/conf'];
}

function onPath(program: string): string | undefined {
  return foldersOnPath()
    .map((each) => resolve(each, program))
    .find((path) => isFileWith(constants.X_OK, path));
}
