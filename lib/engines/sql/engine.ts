import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plan } from '../../job/plan.ts';
import { Failure } from '../../base/errors.ts';
import { ownedName, sweep } from '../../storage/leftovers.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Engine, EngineSettings, Outcome, Run } from '../engine.ts';
import { siteUnder } from '../cluster/site.ts';
import { checkGzip } from './check-gzip.ts';
import { ClientLog } from './client-log.ts';
import { hiveClient, locate, sparkClient, type Client } from './clients.ts';
import { hive, spark, type Dialect } from './dialects.ts';
import { execute } from './execute.ts';
import { explainSql } from './explain.ts';
import { describeFailure } from './failure.ts';
import { scriptOf } from './generate.ts';
import { outcomeOf } from './outcome.ts';
import { refuseSettings } from './refusals.ts';
import { plainScratch, sharedFolder } from './staging.ts';
import { translate } from './translate.ts';
import { Workspace } from './workspace.ts';

const BYTES_PER_REDUCER = { light: 1 << 30, heavy: 32 << 20 };
const MOST_REDUCERS = 999;
// As on the Hadoop engine, so that either sweeps up after the other.
const STAGED_PREFIX = 'mrpipe-staged-';

export function createSparkEngine(settings: EngineSettings): Engine {
  return sqlEngine({ dialect: spark, client: sparkClient(settings), settings });
}

export function createHiveEngine(settings: EngineSettings): Engine {
  return sqlEngine({ dialect: hive, client: hiveClient(settings), settings });
}

interface Setup {
  dialect: Dialect;
  client: Client;
  settings: EngineSettings;
}

/** Pipes a job's lines through its scripts with `TRANSFORM`, all its steps in one session. */
function sqlEngine(setup: Setup): Engine {
  refuseSettings(setup.settings, setup.dialect);
  return {
    defaultReducers: (inputBytes, heavy) =>
      Math.max(1, Math.min(MOST_REDUCERS, Math.ceil(inputBytes / BYTES_PER_REDUCER[heavy ? 'heavy' : 'light']))),
    explain: (plan, output) => explainSql(plan, output, setup),
    run: (plan, run) => runSql(plan, { ...run, scratch: plainScratch(run) }, setup),
  };
}

async function runSql(plan: Plan, run: Run, { dialect, client, settings }: Setup): Promise<Outcome> {
  const { scratch, progress } = run;
  const program = locate(client);
  const parent = await sharedFolder(settings.staging, client, run.signal);
  if (parent !== undefined && !isRemote(parent)) sweep(parent, STAGED_PREFIX);
  const workspace = new Workspace(siteUnder(parent, scratch, ownedName(STAGED_PREFIX)), dialect, scratch);
  const translation = await translate(plan, { dialect, settings, workspace, scratch });
  if (dialect.hangsOnDamagedInput) await checkGzip(plan, run);
  await workspace.fill(run);

  const { statements, steps, ownSteps } = translation;
  // On a server, only the SQL can reach that folder.
  const cleanUp = dialect.files && isRemote(workspace.folder) ? [dialect.files.remove(workspace.localFolder)] : [];
  const file = join(scratch, 'job.sql');
  writeFileSync(file, scriptOf([...statements, cleanUp]));
  progress.update(`starting ${dialect.name}`, 0);
  const log = new ClientLog();
  const command = [program, ...client.defaults, ...client.options, '-f', file];
  const ending = await execute(command, client.variables(scratch), run, (line) => {
    const known = log.applicationId;
    log.add(line);
    if (log.applicationId !== known) progress.say(`${dialect.name} runs as ${log.applicationId}`);
    if (log.step !== undefined) progress.update(`${steps[log.step]?.name} ${log.status}`, log.step / steps.length);
  });
  // Some versions of beeline end well without having connected.
  if (ending.exitCode !== 0 || log.step !== steps.length - 1)
    throw new Failure(describeFailure(client.program, ending, log, translation));
  return outcomeOf(ownSteps, run);
}
