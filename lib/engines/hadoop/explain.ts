import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { quoteCommand, quoteWord } from '../../base/shell.ts';
import { askForStreamingJar, findStreamingJar, hadoopBin, hadoopOnPath } from '../../storage/hadoop/installation.ts';
import { encodedUri, lastName, literal, qualified } from '../../storage/hadoop/paths.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { EngineSettings, Placed, Workload } from '../engine.ts';
import { flagsOf } from './flags.ts';
import { stagingParent } from '../cluster/site.ts';
import { PRIVATELY, Staging } from '../cluster/staging.ts';
import { placeOnHadoop } from './submission.ts';

const USUAL_JAR = '"$HADOOP_HOME"/share/hadoop/tools/lib/hadoop-streaming-*.jar';
const NO_HADOOP = [
  '# No Hadoop was found, so these commands read files in place. That suits local mode, and mrpipe streaming.',
  '# For a cluster, add --staging hdfs:///tmp, and they will upload what they need.',
];

/** The job as people submit it by hand, in a subshell that stops at the first failure and removes what it staged. */
export async function explainCommands(
  workload: Workload,
  settings: EngineSettings,
  output: string | undefined,
): Promise<Placed<string>> {
  const bin = hadoopBin();
  const hadoop = bin === undefined || bin === hadoopOnPath() ? 'hadoop' : quoteWord(join(bin, 'hadoop'));
  const jar = settings.streamingJar
    ? resolve(settings.streamingJar)
    : bin && (findStreamingJar(bin) ?? askForStreamingJar(bin));
  const fs = (...words: string[]): string => `${hadoop} fs ${quoteCommand(words)}`;

  const needsCluster = [output ?? '', ...workload.files.map(({ path }) => path)].some(isRemote);
  const given = settings.staging ?? (!bin && needsCluster ? 'hdfs:///tmp' : undefined);
  const parent = bin || given ? await stagingParent(given) : undefined;
  const staging = new Staging(parent, resolve(tmpdir()), { isPasted: true });
  const { folder, tasksRunHere } = staging;
  const local = tasksRunHere ? folder : resolve(tmpdir(), `${lastName(folder)}-local`);

  const target = output === undefined || isRemote(output) ? output : resolve(localPath(output));
  const writesTarget = target !== undefined && (isRemote(target) || tasksRunHere);

  const cleanUp = [`rm -rf ${quoteWord(local)}`];
  if (!tasksRunHere) cleanUp.push(`${fs('-rm', '-r', '-f', '-skipTrash', qualified(folder))} >&2`);

  return placeOnHadoop(workload, settings, staging, ({ steps }) => {
    const last = steps[steps.length - 1];
    if (target === undefined) last.output = `${folder}-result`;
    else if (writesTarget) last.output = target;
    return [
      ...(parent === undefined && !bin ? NO_HADOOP : []),
      ...(target === undefined
        ? ['# With no --output, the result is left in the folder that the last command names.']
        : []),
      '(',
      'set -e',
      `trap ${quoteWord(cleanUp.join('; '))} EXIT`,
      ...stagingCommands(staging, local, fs),
      ...steps.map((step) =>
        [`${hadoop} jar ${jar ? quoteWord(jar) : USUAL_JAR}`, ...flagsOf(step).map(quoteCommand)].join(' \\\n  '),
      ),
      ...(target === undefined || writesTarget ? [] : fetchingCommands(last.output, target, local, fs)),
      ')',
      '',
    ].join('\n');
  });
}

type FsCommand = (...words: string[]) => string;

function stagingCommands(staging: Staging, local: string, fs: FsCommand): string[] {
  const { folder, tasksRunHere } = staging;
  const linesOf = (content: string): string => quoteCommand(content.trimEnd().split('\n'));
  return [
    `mkdir -m 700 ${quoteWord(local)}`,
    ...staging.filesFrom('local').map(([name, path]) => quoteCommand(['ln', '-s', path, join(local, name)])),
    ...[...staging.texts].map(
      ([name, content]) => `printf '%s\\n' ${linesOf(content)} > ${quoteWord(join(local, name))}`,
    ),
    ...(tasksRunHere
      ? []
      : [
          fs('-mkdir', '-p', qualified(staging.parent)),
          fs(...(isRemote(folder) ? PRIVATELY : []), '-put', encodedUri(local), qualified(folder)),
        ]),
    ...staging.filesFrom('remote').map(([name, path]) => fs('-cp', literal(path), qualified(`${folder}/${name}`))),
  ];
}

/** `mkdir` refuses a folder that exists, where `-get` would put the result inside it. */
function fetchingCommands(result: string, target: string, local: string, fs: FsCommand): string[] {
  const fetched = join(local, 'result');
  return [
    fs('-get', qualified(result), encodedUri(fetched)),
    `mkdir ${quoteWord(target)}`,
    `mv ${quoteWord(fetched)}/* ${quoteWord(target)}`,
  ];
}
