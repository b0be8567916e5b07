import type { OptionTexts } from '../../base/options.ts';
import { compile, describeScripts } from '../../chain/compile.ts';
import { packFiles } from '../../chain/pipe-files.ts';
import type { ScriptStamp } from '../../chain/script.ts';
import { usageOf } from '../../chain/task.ts';
import { jobOf } from '../../chain/to-job.ts';
import type { Job } from '../../job/job.ts';
import { bundleChain, type Say } from './bundle.ts';
import type { Definition } from './definition.ts';
import type { JobPath } from './job-path.ts';

export interface CompiledJob {
  job: Job;
  /** Each script as one standalone file: its name → its code. */
  scripts: Map<string, string>;
}

/** A chain's steps follow its options. Its scripts are one bundle, each copy stamped with what it is to do. */
export async function compileChain(
  path: JobPath,
  { chain, exportName, guard }: Extract<Definition, { chain: unknown }>,
  { values, texts }: { values: Record<string, unknown>; texts: OptionTexts },
  say: Say,
): Promise<CompiledJob> {
  const name = chain.name ?? path.name;
  const compiled = guard(() => compile(chain.build(values), chain.columns));
  const options = Object.fromEntries(Object.entries(texts).filter(([option]) => option in chain.options));
  const described: ScriptStamp['described'] = [describeScripts(compiled, false), describeScripts(compiled, true)];
  const stamped = await bundleChain(path, exportName, say);
  const scripts = compiled.scripts.map((script): [string, string] => {
    const pipes = script.branches.flatMap(({ stages }) => stages.filter((stage) => stage.verb === 'pipe'));
    const files = guard(() => pipes.flatMap((pipe) => packFiles(pipe, path.folder)));
    const stamp: ScriptStamp = { name, script: script.name, options, described, usage: usageOf(script), files };
    return [`${script.name}.cjs`, stamped(stamp)];
  });
  return { job: guarded(jobOf({ chain, name, compiled }), guard), scripts: new Map(scripts) };
}

/** What `settle` finds wrong, it reports by the line of the user's `job()`. */
function guarded(job: Job, guard: <T>(action: () => T) => T): Job {
  return {
    ...job,
    settle(seen, reducers) {
      const settled = guard(() => (job as Required<Job>).settle(seen, reducers));
      return 'again' in settled ? { ...settled, again: guarded(settled.again, guard) } : settled;
    },
  };
}
