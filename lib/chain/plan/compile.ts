import type { Inputs } from '../../script/task.ts';
import type { Chain } from '../api/job.ts';
import { Graph } from '../graph/graph.ts';
import { Knowledge } from '../graph/known-fields.ts';
import { review } from '../graph/review.ts';
import { planOf } from './from-graph.ts';
import type { Plan } from './plan.ts';
import { type PlanStep, stepsOf, withNames } from './steps.ts';

/** A chain, built for some options, before any size is known. */
export interface Compiled {
  chain: Chain;
  name: string;
  /** Each has only the columns that the chain selects. */
  inputs: Inputs;
  knowledge: Knowledge;
  /** The plan before any rule, and its steps, whose scripts are those that `mrpipe build` writes. */
  plan: Plan;
  steps: PlanStep[];
}

/** `isShared` says whether the tasks are sure to have a callback with this very text. */
export function compile(
  chain: Chain,
  name: string,
  options: Record<string, unknown>,
  warn: (warning: string) => void,
  isShared?: (text: string) => boolean,
): Compiled {
  const graph = new Graph(chain.build(options, warn));
  const inputs = graph.narrowed(chain.inputs);
  const knowledge = new Knowledge(graph, inputs, isShared);
  review(knowledge).forEach((warning) => warn(warning));
  const unnamed = planOf(knowledge, chain.columns);
  const plan = withNames(unnamed, stepsOf(unnamed, graph));
  return { chain, name, inputs, knowledge, plan, steps: stepsOf(plan, graph) };
}
