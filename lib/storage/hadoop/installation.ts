import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { foldersOnPath, statsOf } from '../../base/files.ts';

// Where an Apache tarball, Homebrew and Bigtop's packages keep the jar, from Hadoop's home.
const JAR_FOLDERS = ['share/hadoop/tools/lib', 'libexec/share/hadoop/tools/lib', '../hadoop-mapreduce', '.'];
const ASK_TIMEOUT_MS = 20_000;
const PACKAGED_HOME = '/usr/lib/hadoop';

/** The folder that holds `hadoop` and `yarn` on this machine, if one does. */
export function hadoopBin(): string | undefined {
  const { HADOOP_HOME, HADOOP_COMMON_HOME } = process.env;
  if (HADOOP_HOME) {
    if (holdsHadoop(join(HADOOP_HOME, 'bin'))) return resolve(HADOOP_HOME, 'bin');
    throw new Failure(
      `HADOOP_HOME is ${HADOOP_HOME}, which has no bin/hadoop. Point it at Hadoop's folder, or unset it.`,
    );
  }
  // A YARN container may have only HADOOP_COMMON_HOME set.
  return hadoopOnPath() ?? (HADOOP_COMMON_HOME ? [join(HADOOP_COMMON_HOME, 'bin')].find(holdsHadoop) : undefined);
}

export function hadoopOnPath(): string | undefined {
  const folder = foldersOnPath().find(holdsHadoop);
  return folder && resolve(folder);
}

export function findStreamingJar(bin: string): string | undefined {
  const home = dirname(dirname(realpathSync(join(bin, 'hadoop'))));
  // A Cloudera parcel has a wrapper in its bin, to which the PATH links, and Hadoop's home under its lib.
  const homes = [dirname(bin), home, join(home, 'lib/hadoop'), process.env.HADOOP_MAPRED_HOME ?? home, PACKAGED_HOME];
  return jarUnder(homes);
}

/** Asks `hadoop` where it lives, which costs a call and works through any wrapper. */
export function askForStreamingJar(bin: string): string | undefined {
  const { stdout } = spawnSync(join(bin, 'hadoop'), ['envvars'], { encoding: 'utf8', timeout: ASK_TIMEOUT_MS });
  return jarUnder([...`${stdout}`.matchAll(/^HADOOP_\w+_HOME='(.+)'$/gm)].map(([, home]) => home));
}

function jarUnder(homes: readonly string[]): string | undefined {
  for (const folder of homes.flatMap((each) => JAR_FOLDERS.map((below) => resolve(each, below))).filter(existsSync)) {
    const jar = readdirSync(folder).find((name) => /^hadoop-streaming(?!.*(sources|tests|javadoc)).*\.jar$/.test(name));
    if (jar) return join(folder, jar);
  }
  return undefined;
}

function holdsHadoop(folder: string): boolean {
  return statsOf(join(folder, 'hadoop'))?.isFile() ?? false;
}
