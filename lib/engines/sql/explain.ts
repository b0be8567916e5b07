import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { Plan } from '../../job/plan.ts';
import { Failure } from '../../base/errors.ts';
import { localPath } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import type { EngineSettings } from '../engine.ts';
import { siteUnder } from '../cluster/site.ts';
import type { Client } from './clients.ts';
import type { Dialect } from './dialects.ts';
import { scriptOf } from './generate.ts';
import { isPlain } from './quoting.ts';
import { sharedFolder } from './staging.ts';
import { translate } from './translate.ts';
import { Workspace } from './workspace.ts';

/** The job as a script for the client's `-f`. It needs no Spark or Hive to be printed. */
export async function explainSql(
  plan: Plan,
  given: string | undefined,
  { dialect, client, settings }: { dialect: Dialect; client: Client; settings: EngineSettings },
): Promise<string> {
  const temporary = isPlain(resolve(tmpdir())) ? resolve(tmpdir()) : '/tmp';
  const name = `mrpipe-${randomBytes(6).toString('hex')}`;
  const workspace = new Workspace(siteUnder(await sharedFolder(settings.staging, client), temporary, name), dialect);
  const output = given === undefined ? `${workspace.folder}-result` : await newFolder(given);
  const { statements, steps } = await translate(plan, { dialect, settings, workspace, output });

  const { files } = dialect;
  const comments = [
    `Save this as job.sql, and run: ${[client.program, ...shownOptions(client), '-f', 'job.sql'].join(' ')}`,
    ...(given === undefined ? [`The result will be in ${output}`] : []),
    ...(!files && steps.length > 1 ? [`Remove ${workspace.folder} afterwards. It holds the earlier steps.`] : []),
    ...(!files && !workspace.tasksRunHere ? ['Every task must be able to read the inputs where they are.'] : []),
  ];
  const leftovers = [workspace.folder, ...(isRemote(workspace.folder) ? [workspace.localFolder] : [])];
  const cleanUp = files ? leftovers.map((folder) => files.remove(folder)) : [];
  const script = scriptOf([workspace.fillingStatements(), ...statements, cleanUp]);
  return comments.map((comment) => `-- ${comment}\n`).join('') + script;
}

/** Where Hadoop refuses a folder that exists, INSERT OVERWRITE empties it. */
async function newFolder(given: string): Promise<string> {
  if ((await (await storageFor(given)).entries(given)) === undefined)
    return isRemote(given) ? given : resolve(localPath(given));
  throw new Failure(`${given} already exists, and this SQL would delete all that it holds. Choose another --output.`);
}

/** A JDBC URL may hold a password, and clients look for quotes, `;` and `${` even in comments. */
function shownOptions({ options }: Client): string[] {
  return options.map((word, index) => {
    if (options[index - 1] === '-u') return 'URL';
    return /^[\w@%+=:,./[\]*-]+$/.test(word) ? word : `${/^[\w.-]+=/.exec(word)?.[0] ?? ''}VALUE`;
  });
}
