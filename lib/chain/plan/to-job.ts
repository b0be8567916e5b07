import type { CompiledStep, Job } from '../../job/job.ts';
import { describeNode } from '../graph/graph.ts';
import type { Compiled } from './compile.ts';
import { howJoined, operatorsIn, verbsOf } from './describe.ts';
import { encodeShare, inputOf, loadsOf, type Share } from './share.ts';
import { type PlanStep, scriptName } from './steps.ts';
import { writtenFor } from './written-for.ts';
import { SHARE_VARIABLES } from '../../protocol/task-environment.ts';

/** A chain as an ordinary job, with the steps that `mrpipe build` writes. */
export function jobOf(compiled: Compiled): Job {
  const { chain, name, inputs, steps } = compiled;
  const used = steps.flatMap((step) => [...step.reads, ...sharesOf(step).flatMap(loadsOf)]);
  return {
    name,
    summary: chain.summary ?? `A chain of ${steps.length === 1 ? 'one step' : `${steps.length} steps`}`,
    inputs,
    optional: Object.keys(inputs).filter((input) => !used.includes(input)),
    options: chain.options,
    columns: {},
    order: [],
    steps: steps.map((step, index) => jobStepOf(step, index, 'built', compiled)),
  };
}

export function sharesOf({ mapper, reducer }: PlanStep): Share[] {
  return [mapper, reducer].filter((share) => share !== undefined);
}

/** The script that runs any share of its kind. The files of a `pipe` are large, so only those that need them have them. */
export function runScriptName(kind: Share['kind'], hasFiles: boolean): string {
  return hasFiles ? `piping-${kind}` : kind;
}

/** A built script holds its share. Any other is told it by a variable. */
export function jobStepOf(step: PlanStep, index: number, scripts: 'built' | 'told', compiled: Compiled): CompiledStep {
  const { graph } = compiled.knowledge;
  const { name, reads, mapper, reducer, shuffle } = step;
  const operators = operatorsIn(step);
  const hasFiles = operators.some(({ kind, node }) => {
    const each = graph.nodes[node];
    return kind === 'stage' && each.verb === 'pipe' && each.files.length > 0;
  });
  const scriptOf = (share: Share | undefined): string | undefined =>
    share && (scripts === 'built' ? scriptName(index, share.kind) : runScriptName(share.kind, hasFiles));
  const told = scripts === 'told' ? sharesOf(step) : [];
  return {
    name,
    reads,
    mapper: scriptOf(mapper),
    reducer: scriptOf(reducer),
    keyFields: shuffle?.keyFields,
    partitionFields: shuffle?.partitionFields,
    reducers: shuffle?.isSingle ? 1 : shuffle?.reducers,
    side: { mapper: mapper && loadsOf(mapper), reducer: reducer && loadsOf(reducer) },
    env: Object.fromEntries(told.map((share) => [SHARE_VARIABLES[share.kind], encodeShare(share)])),
    readsRanges: scripts === 'told' && mapper !== undefined && inputOf(mapper) === undefined,
    feedsShuffle: !reducer && mapper?.branches.every(({ sink }) => sink && sink.operator.kind !== 'store'),
    writtenFor: writtenFor(step, compiled),
    verbs: verbsOf(step, graph),
    joins: operators.flatMap((operator) =>
      'sides' in operator
        ? [{ id: operator.node, call: describeNode(graph.nodes[operator.node]), how: howJoined(operator) }]
        : [],
    ),
  };
}
