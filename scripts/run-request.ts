import { EXAMPLE_RUN, findJob } from '../lib/analyses/catalog.ts';
import { UsageError } from '../lib/base/errors.ts';
import { flagOf, type OptionValues, parseOptions } from '../lib/base/options.ts';
import type { PlanChoice } from '../lib/job/circumstances.ts';
import { parseInputs } from '../lib/job/input-files.ts';
import type { JobHeader } from '../lib/job/job.ts';
import {
  COMMON_OPTIONS,
  ENGINE_OPTIONS,
  type Request,
  requestOf,
  RUN_OPTIONS,
  runOptionsBeside,
} from '../lib/launch/request.ts';
import { typedValuesIn } from '../lib/launch/variables.ts';
import { BUDGET_OPTIONS } from '../lib/script/budget.ts';
import { inputOptionsBeside } from '../lib/script/input-options.ts';
import { inGroup, parseCommand } from './command-line.ts';
import { say } from './progress.ts';

/** How the command shows a result. */
export type Display = Pick<OptionValues<typeof RUN_OPTIONS>, 'format' | 'listOmitted'> & { showsStats: boolean };

/** Parses the words after `mrpipe run`. `command` is what the user typed before them, for the help. */
export async function parseRequest(args: string[], command: string, plan?: PlanChoice): Promise<Request & Display> {
  const typed = args.flatMap((word) => (/^-D./.test(word) ? ['-D', word.slice(2)] : [word]));
  const name = jobNameIn(typed);
  const settings = { typed: typedValuesIn(wordsAfterEnv(typed)), loadApi: () => import('../lib/index.ts') };
  const loaded = name === undefined ? undefined : await findJob(name, say, settings);
  const { options, texts, words, rest } = parseCommand(typed, usageOf(command, loaded?.job), {
    ...inGroup('The job:', loaded?.job.options ?? {}),
    ...inGroup('The run:', { ...RUN_OPTIONS, ...runOptionsBeside(loaded?.job.options ?? {}) }),
    ...inGroup('The input, which is otherwise sniffed:', {
      ...BUDGET_OPTIONS,
      ...inputOptionsBeside(loaded?.job.options ?? {}),
    }),
    ...inGroup('Engines:', ENGINE_OPTIONS),
  });
  if (!loaded) {
    throw new UsageError(`name a job, as in ${command} ${EXAMPLE_RUN}. mrpipe list shows them all.`);
  }
  const inputs = parseInputs(loaded.job, [...words.slice(1), ...rest], () => process.stdin);
  const request = await requestOf(loaded, inputs, texts, (message) => say(`mrpipe: warning: ${message}`), plan);
  const { stats: showsStats = false } = parseOptions(runOptionsBeside(loaded.job.options), texts);
  return { ...request, format: options.format, listOmitted: options.listOmitted, showsStats };
}

/** The job must be known before its options can be parsed. */
export function jobNameIn(words: string[]): string | undefined {
  const switches = Object.keys(COMMON_OPTIONS).filter((name) => !COMMON_OPTIONS[name].placeholder);
  const takesNoValue = ['-h', '--help', ...switches.map((name) => `--${flagOf(name)}`)];
  for (let i = 0; i < words.length; i++) {
    if (!words[i].startsWith('-')) return words[i];
    if (!words[i].includes('=') && !takesNoValue.includes(words[i])) i++;
  }
  return undefined;
}

function wordsAfterEnv(words: string[]): string[] {
  const flags = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return flags.flatMap((word, index) => {
    if (word.startsWith('--env=')) return [word.slice('--env='.length)];
    return flags[index - 1] === '--env' ? [word] : [];
  });
}

function usageOf(command: string, job: JobHeader | undefined): string {
  if (!job) {
    return `${command} JOB [DATASET=]FILE... [OPTIONS]\n\nA FILE may be a folder, a glob, a URI, or - for stdin. Name a job to see its options.`;
  }
  const inputs = Object.keys(job.inputs).map((name, index) => {
    if (index === 0) return `[${name}=]FILE...`;
    return job.optional?.includes(name) ? `[${name}=FILE...]` : `${name}=FILE...`;
  });
  return `${command} ${job.name} ${inputs.join(' ')} [OPTIONS]\n\n${job.summary}.`;
}
