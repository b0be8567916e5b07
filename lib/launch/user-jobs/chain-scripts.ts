import type { OptionTexts } from '../../base/options.ts';
import type { PipeNode } from '../../chain/graph/nodes.ts';
import { packFiles } from '../../chain/operators/pipe-files.ts';
import { compile, type Compiled } from '../../chain/plan/compile.ts';
import { describeBranch } from '../../chain/plan/describe.ts';
import { ChainPlanner } from '../../chain/plan/planner.ts';
import { scriptName } from '../../chain/plan/steps.ts';
import { jobOf, runScriptName, sharesOf } from '../../chain/plan/to-job.ts';
import type { ScriptStamp } from '../../chain/runtime/script.ts';
import type { PlanChoice } from '../../job/circumstances.ts';
import type { Job, Planner } from '../../job/job.ts';
import type { Definition } from './definition.ts';
import type { JobPath } from './job-path.ts';
import { chainPart, type OwnPart } from './standalone.ts';

export interface CompiledJob {
  job: Job;
  /** By the name of each script's file. */
  scripts: Map<string, OwnPart>;
}

/** What sets one of a chain's scripts apart from the others. */
interface ScriptWork {
  name: string;
  work: ScriptStamp['work'];
  pipes: PipeNode[];
}

/** What a chain is built for. */
interface Occasion {
  values: Record<string, unknown>;
  texts: OptionTexts;
  plan: PlanChoice;
  /** The names of the variables that tasks are given. */
  passed: string[];
}

/** A chain's steps follow its options. Its scripts are one bundle, each copy stamped with what it is to do. */
export function compileChain(
  path: JobPath,
  { chain, code, exportName, guard, variablesRead }: Extract<Definition, { chain: unknown }>,
  { values, texts, plan, passed }: Occasion,
  warn: (warning: string) => void,
): CompiledJob {
  const name = chain.name ?? path.name;
  // A function of the library's has another text in a script than it has here. And a variable that only the launcher
  // has may have chosen any callback. This is first asked when the chain has been built.
  let hasSameVariables: boolean | undefined;
  const isShared = (text: string): boolean =>
    (hasSameVariables ??= variablesRead().every((variable) => passed.includes(variable))) && code.includes(text);
  const compiled = guard(() => compile(chain, name, values, warn, isShared));
  // A built script follows no rule, and its options may choose among callbacks.
  const textMarks = plan === 'built' ? [] : compiled.knowledge.textMarks;
  const { graph } = compiled.knowledge;
  const options = Object.fromEntries(Object.entries(texts).filter(([option]) => option in chain.options));
  const described: ScriptStamp['described'] = [graph.describe(false), graph.describe(true)];
  const scripts = (plan === 'built' ? builtScripts(compiled) : runScripts(compiled)).map(
    (script): [string, OwnPart] => {
      const files = guard(() => script.pipes.flatMap((pipe) => packFiles(pipe, path.folder)));
      const stamp: ScriptStamp = { name, options, described, textMarks, work: script.work, files };
      return [`${script.name}.cjs`, chainPart(code, exportName, stamp)];
    },
  );
  const startPlanning: Job['startPlanning'] = (circumstances) =>
    guarded(new ChainPlanner(compiled, circumstances), guard);
  return { job: { ...jobOf(compiled), startPlanning }, scripts: new Map(scripts) };
}

/** One for each share of the first plan. */
function builtScripts({ steps, knowledge: { graph } }: Compiled): ScriptWork[] {
  return steps.flatMap((step, index) =>
    sharesOf(step).map((share) => {
      const nodes = share.branches.flatMap(({ stages }) => stages.map(({ node }) => graph.nodes[node]));
      const writes = share.branches.map((branch) => describeBranch(branch, graph)).join('; ');
      return {
        name: scriptName(index, share.kind),
        work: { share, writes },
        pipes: nodes.filter((node) => node.verb === 'pipe'),
      };
    }),
  );
}

/** A mapper and a reducer, which serve any step that the run may plan. */
function runScripts({ knowledge: { graph } }: Compiled): ScriptWork[] {
  const pipes = graph.nodes.filter((node): node is PipeNode => node.verb === 'pipe' && node.files.length > 0);
  return (['mapper', 'reducer'] as const).flatMap((kind) => [
    { name: runScriptName(kind, false), work: kind, pipes: [] },
    ...(pipes.length > 0 ? [{ name: runScriptName(kind, true), work: kind, pipes }] : []),
  ]);
}

/** What a planner finds wrong, it reports by a line of the user's. */
function guarded(planner: Planner, guard: <T>(action: () => T) => T): Planner {
  return {
    next: () => guard(() => planner.next()),
    observe: (note) => planner.observe(note),
    decisions: () => planner.decisions(),
    waiting: () => planner.waiting(),
  };
}
