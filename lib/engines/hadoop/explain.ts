import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Plan } from '../../job/plan.ts';
import { quoteCommand, quoteWord } from '../../base/shell.ts';
import { findStreamingJar, hadoopBin, hadoopOnPath } from '../../storage/hadoop/installation.ts';
import { encodedUri, literal, qualified } from '../../storage/hadoop/paths.ts';
import { localPath } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import type { EngineSettings } from '../engine.ts';
import type { Bundle, Site } from '../cluster/bundle.ts';
import { flagsOf } from './flags.ts';
import { PRIVATELY, siteUnder, stagingParent } from '../cluster/site.ts';
import { submissionOf } from './submission.ts';

const USUAL_JAR = '"$HADOOP_HOME"/share/hadoop/tools/lib/hadoop-streaming-*.jar';
const NO_HADOOP = [
  '# No Hadoop was found, so these commands read files in place. That suits local mode, and mrpipe streaming.',
  '# For a cluster, add --staging hdfs:///tmp, and they will upload what they need.',
];

/** The job as people submit it by hand, in a subshell that stops at the first failure and removes what it staged. */
export async function explainCommands(
  plan: Plan,
  settings: EngineSettings,
  output: string | undefined,
): Promise<string> {
  const bin = hadoopBin();
  const hadoop = bin === undefined || bin === hadoopOnPath() ? 'hadoop' : quoteWord(join(bin, 'hadoop'));
  const jar = settings.streamingJar ? resolve(settings.streamingJar) : bin && findStreamingJar(bin);
  const fs = (...words: string[]): string => `${hadoop} fs ${quoteCommand(words)}`;

  const needsCluster = [output ?? '', ...plan.files.map(({ path }) => path)].some(isRemote);
  const staging = settings.staging ?? (!bin && needsCluster ? 'hdfs:///tmp' : undefined);
  const parent = bin || staging ? await stagingParent(staging) : undefined;
  const name = `mrpipe-${randomBytes(6).toString('hex')}`;
  const site = siteUnder(parent, resolve(tmpdir()), name);
  const local = site.tasksRunHere ? site.folder : resolve(tmpdir(), `${name}-local`);
  const { bundle, steps } = submissionOf(plan, settings, site);

  const last = steps[steps.length - 1];
  const target = output === undefined || isRemote(output) ? output : resolve(localPath(output));
  const writesTarget = target !== undefined && (isRemote(target) || site.tasksRunHere);
  if (target === undefined) last.output = `${site.folder}-result`;
  else if (writesTarget) last.output = target;

  const cleanUp = [`rm -rf ${quoteWord(local)}`];
  if (!site.tasksRunHere) cleanUp.push(`${fs('-rm', '-r', '-f', '-skipTrash', qualified(site.folder))} >&2`);
  return [
    ...(parent === undefined && !bin ? NO_HADOOP : []),
    ...(target === undefined
      ? ['# With no --output, the result is left in the folder that the last command names.']
      : []),
    '(',
    'set -e',
    `trap ${quoteWord(cleanUp.join('; '))} EXIT`,
    ...stagingCommands(bundle, site, local, fs),
    ...steps.map((step) =>
      [`${hadoop} jar ${jar ? quoteWord(jar) : USUAL_JAR}`, ...flagsOf(step).map(quoteCommand)].join(' \\\n  '),
    ),
    ...(target === undefined || writesTarget ? [] : fetchingCommands(last.output, target, local, fs)),
    ')',
    '',
  ].join('\n');
}

type FsCommand = (...words: string[]) => string;

function stagingCommands(bundle: Bundle, { folder, tasksRunHere }: Site, local: string, fs: FsCommand): string[] {
  const linesOf = (content: string): string => quoteCommand(content.trimEnd().split('\n'));
  return [
    `mkdir -m 700 ${quoteWord(local)}`,
    ...[...bundle.links].map(([name, path]) => quoteCommand(['ln', '-s', path, join(local, name)])),
    ...[...bundle.texts].map(
      ([name, content]) => `printf '%s\\n' ${linesOf(content)} > ${quoteWord(join(local, name))}`,
    ),
    ...(tasksRunHere
      ? []
      : [
          fs('-mkdir', '-p', qualified(folder.slice(0, folder.lastIndexOf('/') + 1))),
          fs(...(isRemote(folder) ? PRIVATELY : []), '-put', encodedUri(local), qualified(folder)),
        ]),
    ...[...bundle.copies].map(([name, path]) => fs('-cp', literal(path), qualified(`${folder}/${name}`))),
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
