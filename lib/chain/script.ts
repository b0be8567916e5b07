import { Failure } from '../base/errors.ts';
import { type OptionTexts, parseOptions } from '../base/options.ts';
import { runScript } from '../script/process.ts';
import { compile, describeScripts } from './compile.ts';
import type { Chain } from './job.ts';
import { type PackedFile, unpackFiles } from './pipe-files.ts';
import { type ScriptUsage, specOf, type Surroundings, work } from './task.ts';

/** What the launcher writes into each of a chain's scripts. */
export interface ScriptStamp {
  /** The job's name, and the script's. */
  name: string;
  script: string;
  /** The options that it was built with, which are its defaults. */
  options: OptionTexts;
  /** What `describeScripts` gave the launcher, without values and with them. */
  described: [string[], string[]];
  /** What it reads and loads, which it must know before its options are parsed. */
  usage: ScriptUsage;
  files: PackedFile[];
}

/** Makes this process one of a chain's scripts. A built script calls it, and users do not. */
export function runChainScript(given: Chain, stamp: ScriptStamp): void {
  const { name, usage } = stamp;
  const options = Object.entries(given.options).map(([key, spec]) => [
    key,
    { ...spec, default: stamp.options[key] ?? spec.default },
  ]);
  const chain: Chain = { ...given, options: Object.fromEntries(options) as Chain['options'] };
  const copyFiles: Surroundings['copyFiles'] = ({ files }, folder) => unpackFiles(stamp.files, files, folder);
  runScript({
    ...specOf(chain, name, usage),
    work(context) {
      const values = parseOptions(chain.options, context.args.texts);
      const compiled = compile(chain.build(values), chain.columns);
      // A person may give a script other options than it was built with, if they leave the steps as they were.
      const withValues = Object.keys(values).every(
        (key) => (context.args.texts[key] ?? stamp.options[key]) === stamp.options[key],
      );
      checkSameChain(stamp.described[Number(withValues)], describeScripts(compiled, withValues), withValues);
      const [script] = compiled.scripts.filter((each) => each.name === stamp.script);
      return work({ chain, name, compiled }, script, { copyFiles }, context);
    },
  });
}

function checkSameChain(wanted: string[], found: string[], hasSameOptions: boolean): void {
  const at = [...wanted, ...found].findIndex((_, index) => wanted[index] !== found[index]);
  if (at < 0) return;
  const advice = hasSameOptions
    ? 'The function given to job() runs again in each task, so it must depend on the options alone: not on the time, chance, the environment or files.'
    : 'These options need other scripts. Give them to mrpipe build.';
  throw new Failure(
    `this task built a different chain than the launcher did.\n  the launcher: ${wanted[at] ?? 'no more scripts'}\n` +
      `  this task:    ${found[at] ?? 'no more scripts'}\n${advice}`,
  );
}
