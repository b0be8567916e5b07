import { tmpdir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { localPath } from '../../storage/local.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import { isPlain } from '../cluster/site.ts';
import { Staging } from '../cluster/staging.ts';
import type { Placed, Workload } from '../engine.ts';
import { sharedFolder, type Client, type Setup } from './clients.ts';
import type { Dialect } from './dialects.ts';
import { scriptOf } from './generate.ts';
import { placeInSql } from './translate.ts';

/** The steps as a script for the client's `-f`. It needs no Spark or Hive to be printed. */
export async function explainSql(workload: Workload, given: string | undefined, setup: Setup): Promise<Placed<string>> {
  const { dialect, client, settings } = setup;
  const temporary = isPlain(resolve(tmpdir())) ? resolve(tmpdir()) : '/tmp';
  const staging = new Staging(await sharedFolder(settings.staging, client), temporary, { isPasted: true });
  const output = given === undefined ? `${staging.folder}-result` : await newFolder(given);

  return placeInSql(workload, { dialect, settings, staging, output }, ({ statements, steps, localFolder }) => {
    const { files } = dialect;
    const comments = [
      `Save this as job.sql, and run: ${[client.program, ...shownOptions(client), '-f', 'job.sql'].join(' ')}`,
      given === undefined
        ? `The result will be in ${output}`
        : 'It deletes whatever the output folder holds by then, so run it only once.',
      ...(!files && steps.length > 1 ? [`Remove ${staging.folder} afterwards. It holds the earlier steps.`] : []),
      ...(!files && !staging.tasksRunHere ? ['Every task must be able to read the inputs where they are.'] : []),
    ];
    const leftovers = [staging.folder, ...(isRemote(staging.folder) ? [localFolder] : [])];
    const cleanUp = files ? leftovers.map((folder) => files.remove(folder)) : [];
    const script = scriptOf([stagingStatements(staging, dialect), ...statements, cleanUp]);
    return comments.map((comment) => `-- ${comment}\n`).join('') + script;
  });
}

function stagingStatements(staging: Staging, { files }: Dialect): string[] {
  if (!files) return [];
  const copies = [...staging.files].map(([name, from]) => ({ from, to: `${staging.folder}/${name}` }));
  const folders = [...new Set(copies.map(({ to }) => dirname(to)))];
  return [...folders.map((folder) => files.mkdir(folder)), ...copies.map(({ from, to }) => files.copy(from, to))];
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
