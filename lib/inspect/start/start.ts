import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { runMrpipe } from '../../check/case-command.ts';
import { CASE_FILES } from '../../check/golden-case.ts';
import type { Run } from '../../engines/engine.ts';
import type { InputOverrides } from '../../input/reading.ts';
import { parseInputs } from '../../job/input-files.ts';
import { wordsOf } from '../flags.ts';
import { inspect } from '../inspect.ts';
import { describeFaults } from '../print/words.ts';
import { READER } from '../sources.ts';
import { CASE_FOLDER, jobFiles } from './files.ts';
import { sampleOf } from './sample.ts';

const MOST_SECONDS = 600;

export interface StartedJob {
  /** By name. */
  files: Record<string, string>;
  /** The words that follow the job, to run it on the file. */
  args: string[];
}

/** The files of a first job on all of a file. The job is run in the scratch folder, to record its golden case. */
export async function startFrom(file: string, overrides: InputOverrides, run: Run): Promise<StartedJob> {
  const inputs = parseInputs(READER, [file], () => process.stdin);
  const inspection = await inspect({ inputs, overrides, all: true }, run);
  const sample = await sampleOf(inspection, run);
  const files = jobFiles(inspection, sample);
  const folder = join(run.scratch, 'job');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const words = ['run', './job.ts', sample.name, ...wordsOf(sample.overrides)];
  const { stdout, stderr, exitCode, how } = await runMrpipe(words, folder, {
    seconds: MOST_SECONDS,
    signal: run.signal,
  });
  if (exitCode !== 0)
    throw new Failure(`the first job ${how} on a sample of ${file}, so nothing was made.\n${stderr.trimEnd()}`);
  for (const line of [...describeFaults(inspection), ...inspection.notes]) run.progress.say(line);
  const allowance = inspection.leftOut > 0 ? ['--max-rejects', `${inspection.leftOut}`] : [];
  return {
    files: { ...files, [`${CASE_FOLDER}/${CASE_FILES.output}`]: stdout.toString() },
    args: [file, ...wordsOf(inspection.overrides), ...allowance],
  };
}
