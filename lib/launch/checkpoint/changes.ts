import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { flagOf } from '../../base/options.ts';
import type { Plan } from '../../job/plan.ts';
import type { PlannedStep } from '../../job/steps.ts';
import { inheritedVariables } from '../../process/environment.ts';
import { variableOf } from '../../protocol/option-variables.ts';
import { type Facts, scriptsIn } from './facts.ts';
import type { KeptStep } from './ledger.ts';

const HELP_TIMEOUT_MS = 20_000;

/** A step as this run would make it. */
interface Wanted {
  step: PlannedStep;
  facts: Facts;
  /** The version of the job's source. */
  source: string;
  /** A folder in which its scripts may be run. */
  scratch: string;
}

/** What has changed that made a kept step, each in a few words. It may be used only if nothing has. */
export async function changesTo(
  kept: KeptStep,
  { step, facts, source, scratch }: Wanted,
  { job }: Plan,
): Promise<string[]> {
  const changed = (kind: keyof Facts): string[] =>
    Object.keys({ ...facts[kind], ...kept.facts[kind] }).filter((name) => facts[kind][name] !== kept.facts[kind][name]);
  const isChain = job.startPlanning !== undefined;
  const [scripts, others] = [changed('scripts'), changed('others')];
  // Only the present scripts can be asked what they read, so they speak for the step only if they made it.
  const options =
    isChain || scripts.length > 0 ? changed('options') : await readAmong(changed('options'), step, scratch);
  const flags = options.map((name) => `--${flagOf(name)}`);
  if (scripts.length === 0 || kept.source === source) return [...flags, ...others];
  if (!isChain) return [...flags, ...scripts.map((name) => `its script ${name}`), ...others];
  // A chain's scripts hold its options, so they change with those.
  return [...(flags.length > 0 ? flags : ["the job's source"]), ...others];
}

/** Those of some options that a hand-written step reads. A script is given only the ones that its help lists. */
async function readAmong(options: string[], step: PlannedStep, cwd: string): Promise<string[]> {
  if (options.length === 0) return options;
  const read = new Set<string>();
  for (const { path } of scriptsIn(step)) {
    const [help, code] = [await helpOf(path, cwd), readFileSync(path, 'utf8')];
    if (help === undefined) return options;
    const flags: string[] = help.match(/(?<=^ {2}--)\S+/gm) ?? [];
    for (const name of options) if (flags.includes(flagOf(name)) || code.includes(variableOf(name))) read.add(name);
  }
  return [...read];
}

async function helpOf(script: string, cwd: string): Promise<string | undefined> {
  const options = { cwd, env: inheritedVariables(), timeout: HELP_TIMEOUT_MS };
  const help = await promisify(execFile)(process.execPath, [script, '--help'], options).catch(() => undefined);
  return help?.stdout.includes('\n  --help ') ? help.stdout : undefined;
}
