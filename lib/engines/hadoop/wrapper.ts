// A task's side of what saves applications and tasks on a cluster. The wrapper runs a job's script as its child, and
// does for it the duties below, which need Hadoop's client. So no script has to carry that client.
import { spawn } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { writeAll } from '../../base/descriptors.ts';
import { Failure } from '../../base/errors.ts';
import { WholeLines } from '../../base/lines.ts';
import type { Command } from '../../hadoop/step.ts';
import { exitOf, statusOf } from '../../process/child.ts';
import { partName } from '../../protocol/folder-format.ts';
import { decodeSources, encodeSources } from '../../protocol/sources.ts';
import { longVariable, TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { hadoopBin } from '../../storage/hadoop/installation.ts';
import { encodedUri, hasColon, literal, qualified } from '../../storage/hadoop/paths.ts';
import { type FileSink, readApart, readTogether, type SizedFile } from '../../storage/hadoop/reading.ts';
import { SESSION_VARIABLE } from '../../storage/hadoop/session.ts';
import { putInto } from '../../storage/hadoop/storage.ts';
import { isRemote } from '../../storage/storage.ts';
import { separateNotes } from '../local-outcome.ts';
import { DESTINATION_VARIABLE, isList, NOTES_FILE_PREFIX, OUTPUT_DUTIES, type Duty } from './duties.ts';
import { decodeMappers, mapperOf, MAPPERS_VARIABLE } from './mapper-table.ts';

const [STDOUT, STDERR] = [1, 2];
const STATUS_PAUSE_MS = 20_000;

/** Runs a script with some duties, and returns the exit code for the task. */
export async function runWrapped(duties: readonly Duty[], given: Command): Promise<number> {
  const { env } = process;
  const command = duties.includes('choose') ? chooseMapper() : given;
  const folder = mkdtempSync(join(tmpdir(), 'mrpipe-task-'));
  try {
    const hasList = duties.includes('fetch') && isList(env.mapreduce_map_input_file ?? '');
    const variables = hasList ? await fetchListed(await text(process.stdin), folder) : {};
    const duty = OUTPUT_DUTIES.find((each) => duties.includes(each));
    // Only a reducer's input is watched, to learn whether there was any.
    const isWatched = duty !== undefined && env.mapreduce_task_ismap !== 'true';
    const child = spawn(command[0], command.slice(1), {
      env: { ...env, ...variables },
      stdio: [isWatched ? 'pipe' : 'inherit', duty ? 'pipe' : 'inherit', 'inherit'],
    });
    let hasInput = !isWatched;
    if (child.stdin) process.stdin.once('data', () => (hasInput = true)).pipe(child.stdin.on('error', () => {}));
    const kept = join(folder, 'kept');
    const [exit] = await Promise.all([exitOf(child), duty && divide(child.stdout as Readable, duty, kept)]);
    if (exit.exitCode !== 0) return statusOf(exit);
    // Hadoop drops the output of a reducer that had no input, and that goes for its notes too.
    if (duty && hasInput && statSync(kept).size > 0) await (duty === 'write-part' ? writePart : putNotes)(kept, folder);
    return 0;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Gives this process the variables of the mapper of the task's file, and returns its command. */
function chooseMapper(): Command {
  const { env } = process;
  const table = longVariable(env[MAPPERS_VARIABLE], (path) => readFileSync(path, 'utf8').trim());
  const file = env.mapreduce_map_input_file ?? env.map_input_file;
  if (!table || !file)
    throw new Failure(
      'this step has a mapper for each input, and the task was not told its file. Use Hadoop streaming.',
    );
  const { command, variables } = mapperOf(decodeMappers(table), file);
  for (const [name, value] of Object.entries(variables)) {
    if (value === null) Reflect.deleteProperty(env, name);
    else env[name] = value;
  }
  return command;
}

/** Copies the files on a list to `folder`, and returns the variables under which a mapper reads them there. */
async function fetchListed(list: string, folder: string): Promise<Record<string, string>> {
  const files = list.split('\n').flatMap((line) => (line === '' ? [] : [JSON.parse(line) as SizedFile]));
  const remote = [...new Map(files.filter(({ path }) => isRemote(path)).map((file) => [file.path, file])).values()];
  const copies = new Map(remote.map(({ path }, index) => [path, join(folder, `input-${index}`)]));
  if (remote.length > 0) await copyFiles(remote, copies);

  const given = process.env[TASK_VARIABLES.sources] ?? '';
  const sources = decodeSources(given.startsWith('@') ? readFileSync(given.slice(1), 'utf8') : given);
  const here = (path: string): string => copies.get(path) ?? path;
  const ranges = files.map(({ path, size }) => ({ path: here(path), start: 0, length: size, uri: qualified(path) }));
  const [sourcesFile, rangesFile] = [join(folder, 'sources'), join(folder, 'ranges')];
  writeFileSync(sourcesFile, encodeSources(sources.map((source) => ({ ...source, path: here(source.path) }))));
  writeFileSync(rangesFile, JSON.stringify(ranges));
  return { [TASK_VARIABLES.sources]: `@${sourcesFile}`, [TASK_VARIABLES.ranges]: rangesFile };
}

/** A file may have grown since it was listed. As on Hadoop, the mapper then reads the lines that began within that size. */
async function copyFiles(files: readonly SizedFile[], copies: ReadonlyMap<string, string>): Promise<void> {
  const copyOf = (path: string): string => copies.get(path) as string;
  const sink: FileSink = {
    begin: (path) => writeFileSync(copyOf(path), ''),
    add: (path, piece) => appendFileSync(copyOf(path), piece),
  };
  const doing = 'fetching its files';
  const areReachable = !files.some(({ path }) => hasColon(path));
  if (areReachable && (await withClient(doing, false, () => readTogether(files, sink)))) return;
  await withClient(doing, true, () => readApart(files, sink));
  const cut = files.find(({ path, size }) => statSync(copyOf(path)).size < size);
  if (cut) throw new Failure(`${cut.path} was cut short or replaced during the run. Run again when it is complete.`);
}

/** Passes on the lines that are Hadoop's to write, and keeps in a file those that are the wrapper's. */
async function divide(output: Readable, duty: Duty, path: string): Promise<void> {
  const kept = openSync(path, 'w');
  const take = (lines: Buffer): void => {
    for (const { bytes, isNote } of separateNotes(lines)) {
      const isKept = isNote !== (duty === 'write-part');
      if (isKept) writeAll(kept, bytes);
      if (!isKept || duty === 'copy-notes') writeAll(STDOUT, bytes);
    }
  };
  const cutter = new WholeLines();
  for await (const chunk of output as AsyncIterable<Buffer>) take(cutter.push(chunk));
  take(cutter.end());
  closeSync(kept);
}

/** What an attempt leaves in this folder is committed with its part, or else dropped with it. */
async function putNotes(notes: string): Promise<void> {
  const { mapreduce_task_output_dir: output = '', mapreduce_task_id: task } = process.env;
  const put = ['-put', '-f', '-d', encodedUri(notes), literal(`${output}/${NOTES_FILE_PREFIX}${task}`)];
  await withClient('handing over its counts', false, () => putInto(output, put));
}

/** Each attempt has a folder of its own. The line that names its part counts only if Hadoop commits the attempt. */
async function writePart(rows: string, folder: string): Promise<void> {
  const { mapreduce_task_attempt_id: attempt = '', mapreduce_task_partition: partition } = process.env;
  const destination = Buffer.from(process.env[DESTINATION_VARIABLE] ?? '', 'base64url').toString();
  const name = `${attempt}/${partName(Number(partition))}`;
  mkdirSync(join(folder, attempt));
  renameSync(rows, join(folder, name));
  const put = ['-put', '-f', '-d', encodedUri(join(folder, attempt)), literal(destination)];
  await withClient('writing its part', false, () => putInto(destination, put));
  writeAll(STDOUT, `${name}\n`);
}

/** One call is quicker without a session, so one is used only where one call of `hadoop fs` will not do. */
async function withClient<T>(doing: string, needsSession: boolean, work: () => Promise<T>): Promise<T> {
  if (!hadoopBin()) {
    throw new Failure(
      `the task needs hadoop fs for ${doing}, and finds no Hadoop. Add HADOOP_COMMON_HOME to the cluster's ` +
        'yarn.nodemanager.env-whitelist, or add -D mapreduce.admin.user.env=HADOOP_COMMON_HOME=FOLDER.',
    );
  }
  process.env[SESSION_VARIABLE] = needsSession ? 'on' : 'off';
  // Hadoop stops a task that stays silent.
  const status = setInterval(() => writeAll(STDERR, `reporter:status:${doing}\n`), STATUS_PAUSE_MS);
  return work().finally(() => clearInterval(status));
}
