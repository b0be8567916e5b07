import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Step } from '../../hadoop/step.ts';
import { decompressed } from '../../codecs/codecs.ts';
import { isLineSafe } from '../../input/formats.ts';
import { ownedName, sweep } from '../../storage/leftovers.ts';
import { filesUnder } from '../../storage/local-files.ts';
import { localStorage } from '../../storage/local.ts';
import { isRemote } from '../../storage/storage.ts';
import { defaultReducers, fetchFolders, isPlain } from '../cluster/site.ts';
import { Staging } from '../cluster/staging.ts';
import type { Engine, EngineSettings, Outcome, Placed, Run, Workload } from '../engine.ts';
import { localOutcome } from '../local-outcome.ts';
import { StepTimes } from '../step-times.ts';
import { execute, hiveClient, locate, refuseSettings, sharedFolder, sparkClient, type Setup } from './clients.ts';
import { hive, spark } from './dialects.ts';
import { explainSql } from './explain.ts';
import { ClientLog, clientFailure } from './client-log.ts';
import { scriptOf } from './generate.ts';
import { placeInSql } from './translate.ts';

const LINK_PREFIX = 'mrpipe-link-';

export function createSparkEngine(settings: EngineSettings): Engine {
  return sqlEngine({ dialect: spark, client: sparkClient(settings), settings });
}

export function createHiveEngine(settings: EngineSettings): Engine {
  return sqlEngine({ dialect: hive, client: hiveClient(settings), settings });
}

/** Pipes lines through the scripts with `TRANSFORM`, all the steps that it is handed in one session. */
function sqlEngine(setup: Setup): Engine {
  refuseSettings(setup.settings, setup.dialect);
  return {
    takesAllSteps: true,
    defaultReducers,
    explain: async (workload, output) => [await explainSql(workload, output, setup)],
    run: (workload, run) => runSql(workload, { ...run, scratch: plainScratch(run) }, setup),
  };
}

async function runSql(workload: Workload, run: Run, { dialect, client, settings }: Setup): Promise<Placed<Outcome>> {
  const { scratch, progress } = run;
  const program = locate(client);
  const staging = new Staging(await sharedFolder(settings.staging, client, run.signal), scratch);
  if (dialect.hangsOnDamagedInput) await checkGzip(workload, run);
  return placeInSql(workload, { dialect, settings, staging }, async (translation) => {
    const { statements, steps, ownSteps, localFolder } = translation;
    run.defer(() => localStorage.remove(localFolder));
    await staging.fill(run);
    if (dialect.serverUser) await staging.shareWith(dialect.serverUser, run.signal);

    // On a server, only the SQL can remove the local folder.
    const cleanUp = dialect.files && isRemote(staging.folder) ? [dialect.files.remove(localFolder)] : [];
    const file = join(scratch, 'job.sql');
    writeFileSync(file, scriptOf([...statements, cleanUp]));
    progress.update(`starting ${dialect.name}`, 0);
    const log = new ClientLog();
    const starts: number[] = [];
    const command = [program, ...client.defaults, ...client.options, '-f', file];
    const ending = await execute(command, client.variables(scratch), run, (line) => {
      const known = log.applicationId;
      log.add(line);
      if (log.step !== undefined) starts[log.step] ??= performance.now();
      if (log.applicationId !== known) progress.say(`${dialect.name} runs as ${log.applicationId}`);
      if (log.step !== undefined) progress.update(`${steps[log.step]?.name} ${log.status}`, log.step / steps.length);
    });
    // Some versions of beeline exit with 0 without having connected.
    const hasSucceeded = ending.exitCode === 0 && log.step === steps.length - 1;
    if (hasSucceeded) starts.push(performance.now());
    const seconds = new StepTimes(run);
    starts.slice(1).forEach((end, index) => seconds.add(steps[index].name, end - starts[index]));
    if (!hasSucceeded) throw clientFailure(client.program, ending, log, translation);
    return { ...(await outcomeOf(ownSteps, run)), seconds };
  });
}

/** The run's scratch folder by a plain path, whatever TMPDIR is called. */
function plainScratch(run: Run): string {
  if (isPlain(run.scratch)) return run.scratch;
  sweep('/tmp', LINK_PREFIX);
  const link = join('/tmp', ownedName(LINK_PREFIX));
  symlinkSync(run.scratch, link);
  run.defer(() => rm(link, { force: true }));
  return link;
}

/** Reads to its end each local file that the engine itself will unzip, and so fails by name on a damaged one. */
async function checkGzip({ files }: Workload, { signal, progress }: Run): Promise<void> {
  const zipped = files
    .filter((file) => !isRemote(file.path) && !file.isSide)
    .filter(({ layout }) => layout?.compression === 'gzip' && isLineSafe(layout));
  for (const [index, { path, name }] of zipped.entries()) {
    progress.update(`checking ${name}`, index / zipped.length);
    const chunks = decompressed(localStorage.read(path), 'gzip', name)[Symbol.asyncIterator]();
    while (!(await chunks.next()).done) signal.throwIfAborted();
  }
}

/** What the steps left, with a part for each reducer as on Hadoop. Spark writes none for one that had no lines. */
async function outcomeOf(steps: readonly Step[], run: Run): Promise<Outcome> {
  const outputs = steps.map(({ output }) => output);
  const folders = isRemote(outputs[0]) ? await fetchFolders(outputs, run) : outputs;
  return localOutcome(steps.map(({ reducers }, index) => ({ output: numberedParts(folders[index], reducers, run) })));
}

function numberedParts(folder: string, reducers: number, { scratch }: Run): string {
  // On Tez, each side of a union writes in a folder of its own.
  const parts = filesUnder(folder).map(({ path }) => path);
  const numbered = join(mkdtempSync(join(scratch, 'parts-')), 'output');
  mkdirSync(numbered);
  for (let index = 0; index < Math.max(parts.length, reducers, 1); index++) {
    const path = join(numbered, String(index).padStart(9, '0'));
    if (index < parts.length) symlinkSync(parts[index], path);
    else writeFileSync(path, '');
  }
  return numbered;
}
