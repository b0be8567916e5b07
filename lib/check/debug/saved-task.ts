import { appendFileSync, constants, cpSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { isWithin } from '../../base/files.ts';
import { packageRoot } from '../../base/package-root.ts';
import { quoteCommand, quoteOnOneLine } from '../../base/shell.ts';
import { findProgram } from '../../engines/local/run-script.ts';
import { folderOf, prepareTask } from '../../engines/local/task-folder.ts';
import type { Command, ShippedFile, Step } from '../../hadoop/step.ts';
import { isCarrier } from '../../protocol/user-variables.ts';
import { INPUT_FILE, SCRIPT_FILE } from './folder.ts';
import type { Finding } from './investigate.ts';
import type { Trials } from './trial.ts';

/** Where a job came from, which its steps do not say. */
export interface Origin {
  /** For a streaming job: the user's own files, of which tasks got copies. */
  shipped?: Pick<Step, 'files' | 'archives'>;
  /** For `mrpipe run`: its folder and words, and where they were compiled to. */
  job?: { cwd: string; args: string[]; scriptsFolder: string };
  /** `root` is that of its HDFS, if that outlasts it. `env` is what it started with. */
  sandbox?: { home: string; root?: string; local: boolean; env: NodeJS.ProcessEnv };
}

export interface SavedFile extends ShippedFile {
  /** Stands in for a file that is gone. It is relative to debug's folder. */
  copy?: string;
  /** Its path among the job's compiled scripts, if it is one. */
  script?: string;
  /** Where the failed task had it. */
  cachedAt: string;
}

/** All that is needed to start a task's script again, once its run is gone. */
export interface SavedTask {
  command: Command;
  env: NodeJS.ProcessEnv;
  files: SavedFile[];
  archives: SavedFile[];
  /** As in a Step. `env` then adds to the caller's variables. */
  workingFolder?: string;
  /** The temporary folders that `command` and `env` name. */
  places: { task: string; output: string };
  job?: Omit<NonNullable<Origin['job']>, 'scriptsFolder'>;
  sandbox?: Omit<NonNullable<Origin['sandbox']>, 'env'>;
}

/** Writes the records, the script that runs them and any file that will not last into `draft`. */
export async function saveTask(draft: string, trials: Trials, finding: Finding, origin: Origin): Promise<SavedTask> {
  const { input, window } = finding;
  const { shipped, job, sandbox } = origin;
  const { role, command } = trials.recording.script;
  writeFileSync(join(draft, INPUT_FILE), '');
  for await (const chunk of input.records.bytesOf(window)) appendFileSync(join(draft, INPUT_FILE), chunk);
  writeFileSync(join(draft, SCRIPT_FILE), scriptText(role, command), { mode: 0o755 });

  const task = trials.taskWith(input.changes);
  const { step, workers } = task.run;
  const save = (kind: 'files' | 'archives'): SavedFile[] =>
    step[kind].map(({ name, path: cachedAt }) => {
      const { path = cachedAt } = shipped?.[kind].find((file) => file.name === name) ?? {};
      if (job && isWithin(path, job.scriptsFolder))
        return { name, path, cachedAt, script: relative(job.scriptsFolder, path) };
      // A run script may delete what it shipped, and the sandbox deletes its HDFS.
      if (!sandbox && !isWithin(path, workers.run.scratch)) return { name, path, cachedAt };
      const copy = join(kind, name, basename(path));
      cpSync(path, join(draft, copy), { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE });
      return { name, path, cachedAt, copy };
    });

  const { cwd, env } = prepareTask(task);
  // In local mode a task has all the user's variables, which are not to be written down. Nor are those of --env.
  const inherited = step.workingFolder ? sandbox?.env : undefined;
  const variables = Object.entries({ ...env, ...task.variables }).filter(
    ([name, text]) => inherited?.[name] !== text && !isCarrier(name),
  );
  return {
    command: [findProgram(command[0], cwd) ?? command[0], ...command.slice(1)],
    env: Object.fromEntries(variables),
    files: save('files'),
    archives: save('archives'),
    workingFolder: step.workingFolder,
    places: { task: folderOf(task), output: step.output },
    job: job && { cwd: job.cwd, args: job.args },
    sandbox: sandbox && { home: sandbox.home, root: sandbox.root, local: sandbox.local },
  };
}

function scriptText(role: string, command: Command): string {
  const mrpipe = quoteCommand([process.execPath, join(packageRoot, 'dist/mrpipe.js')]);
  return `#!/bin/sh
# Runs the failed ${role} on the file "input", with the task's files and variables, which task.json lists:
#   ${quoteOnOneLine(command)}
# Words after this script go before that command, as in: ./run.sh gdb --args
exec ${mrpipe} debug again "$(dirname -- "$0")" "$@"
`;
}
