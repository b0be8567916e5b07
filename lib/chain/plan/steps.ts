import type { Graph } from '../graph/graph.ts';
import {
  type AggregateNode,
  callbacksOf,
  type JoinNode,
  type JoinSide,
  type Node,
  type ReduceNode,
  type SideNode,
} from '../graph/nodes.ts';
import { aggregateLayout } from '../operators/aggregate/layout.ts';
import { joinLayout } from '../operators/join/shuffle-join.ts';
import type { RecordLayout } from '../operators/records.ts';
import { reduceLayout } from '../operators/reduce.ts';
import { sortLayout, sortOf } from '../operators/sort.ts';
import { idOf, isShuffling, needsStep, type Operator, type Plan, type ShuffleOperator, withOperators } from './plan.ts';
import type { Branch, Share, Source, Stage, StoreSource } from './share.ts';

export interface PlanStep {
  name: string;
  /** One of the job's inputs, or earlier steps. */
  reads: string[];
  /** Without one, the steps that it reads have keyed their records for its shuffle. */
  mapper?: Share;
  reducer?: Share;
  shuffle?: RecordLayout & { reducers?: number };
}

/**
 * Cuts a plan into steps, each after those that it reads. A shuffle is a step, and the operators after it run in its
 * reducer. With `stores`, it gives only the steps that fill those.
 */
export function stepsOf(plan: Plan, graph: Graph, stores?: readonly string[]): PlanStep[] {
  const cutter = new Cutter(plan, graph);
  if (stores) for (const id of stores) cutter.store(id);
  else cutter.write(cutter.branchesTo(plan.result, undefined)[0], '');
  return cutter.steps;
}

/**
 * Names a first plan's operators after its own steps, which are the ones that `mrpipe build` writes. Later plans keep
 * those names, for their steps and for the rows that are rejected after a shuffle or a store.
 */
export function withNames(plan: Plan, steps: readonly PlanStep[]): Plan {
  const rejectFiles: Record<string, string> = {};
  const named: Operator[] = [];
  for (const [index, { name, mapper, reducer }] of steps.entries()) {
    for (const { kind, branches } of [mapper, reducer].filter((share) => share !== undefined)) {
      for (const branch of branches) {
        rejectFiles[edgeOf(branch)] ??= `the rows of ${scriptName(index, kind)}`;
        if (branch.origin.kind !== 'store') named.push({ ...branch.origin, name });
      }
    }
  }
  return { ...withOperators(plan, ...named), rejectFiles };
}

/** Such as `2-reducer`. */
export function scriptName(stepIndex: number, kind: Share['kind']): string {
  return `${stepIndex + 1}-${kind}`;
}

function edgeOf({ origin, stages }: Pick<Branch, 'origin' | 'stages'>): string {
  return origin.kind === 'store' ? `${origin.id} to ${stages.at(0)?.id}` : origin.id;
}

export function layoutOf(operator: ShuffleOperator, { nodes }: Graph): RecordLayout {
  const node = nodes[operator.node];
  switch (operator.kind) {
    case 'aggregate':
      return aggregateLayout(node as AggregateNode);
    case 'reduce':
      return reduceLayout(node as ReduceNode);
    case 'sort':
      return sortLayout(sortOf(node, operator), operator);
    case 'shuffle join':
      return joinLayout(node as JoinNode);
  }
}

class Cutter {
  readonly steps: PlanStep[] = [];
  private readonly plan: Plan;
  private readonly graph: Graph;
  private readonly stores = new Map<string, StoreSource>();

  constructor(plan: Plan, graph: Graph) {
    this.plan = plan;
    this.graph = graph;
  }

  /** Adds the steps that fill a store, once. */
  store(id: string): StoreSource {
    let source = this.stores.get(id);
    if (source) return source;
    this.stores.set(id, (source = { store: id, steps: [] }));
    const operator = this.plan.operators[id];
    const branches = this.branchesTo(operator.inputs[0], { operator, joinSide: 0 });
    source.steps = branches.map((branch, i) => this.write(branch, i === 0 ? id : `${id}-${i + 1}`));
    return source;
  }

  /** The ways by which rows reach an operator within a script. There are several after a `concat`. */
  branchesTo(id: string, sink: Branch['sink']): Branch[] {
    const operator = this.plan.operators[id];
    if (operator.kind === 'store') this.store(id);
    const isOrigin = operator.kind === 'input' || operator.kind === 'store' || needsStep(operator);
    const branches = isOrigin
      ? [{ origin: operator, stages: [] }]
      : operator.inputs
          .flatMap((input) => this.branchesTo(input, sink))
          .map(({ origin, stages }) => ({ origin, stages: [...stages, this.stageOf(operator)] }));
    return branches.map((branch) => ({ ...branch, sink, rejectFile: this.plan.rejectFiles[edgeOf(branch)] }));
  }

  /** Adds the step whose output is a branch's, after all that it needs. A step that maps a store gets `spareName`. */
  write(branch: Branch, spareName: string): string {
    const { origin } = branch;
    if (!isShuffling(origin))
      return this.addStep('map', origin.kind === 'store' ? spareName : origin.name, this.readsOf(branch), [branch]);
    const feeders = origin.inputs.flatMap((input, i) =>
      this.branchesTo(input, { operator: origin, joinSide: i as JoinSide }),
    );
    // A step has one mapper, which reads either one input or earlier steps. So any other input gets a step before it,
    // and so does a branch that holds a table, lest one task hold those of several branches.
    const isInMapper = ({ origin: { kind }, stages }: Branch): boolean =>
      feeders.length === 1
        ? kind === 'input' || kind === 'store'
        : kind === 'store' && stages.every(({ table }) => !table);
    const reads = feeders.flatMap((feeder, i) =>
      isInMapper(feeder) ? this.readsOf(feeder) : [this.write(feeder, `${origin.name}-input-${i + 1}`)],
    );
    const verb = origin.kind === 'sort' ? 'sort' : this.graph.nodes[origin.node].verb;
    const shuffle = { ...layoutOf(origin, this.graph), reducers: origin.reducers };
    return this.addStep(verb, origin.name, [...new Set(reads)], feeders.filter(isInMapper), branch, shuffle);
  }

  private stageOf(operator: Operator): Stage {
    const rejectFile = this.plan.rejectFiles[operator.id];
    if (operator.kind !== 'map-side join' && operator.kind !== 'key filter') return { ...operator, rejectFile };
    const [id] = operator.loads;
    const table = this.plan.operators[id].kind === 'store' ? this.store(id) : this.branchesTo(id, undefined)[0];
    return { ...operator, rejectFile, table };
  }

  private readsOf({ origin }: Branch): string[] {
    return origin.kind === 'input' ? [origin.input] : this.store(origin.id).steps;
  }

  private addStep(
    verb: string,
    givenName: string | undefined,
    reads: string[],
    mapping: Branch[],
    reducing?: Branch,
    shuffle?: PlanStep['shuffle'],
  ): string {
    // Side inputs come first, as they may add steps of their own.
    const mapper = mapping.length > 0 ? this.shareOf('mapper', mapping, reducing !== undefined) : undefined;
    const reducer = reducing && this.shareOf('reducer', [reducing], true);
    const name = this.plan.numbersSteps || givenName === undefined ? `${verb}-${this.steps.length + 1}` : givenName;
    this.steps.push({ name, reads, mapper, reducer, shuffle });
    return name;
  }

  private shareOf(kind: Share['kind'], branches: Branch[], hasReducer: boolean): Share {
    const sourceOf = (node: SideNode): Source => {
      const { operators } = this.plan;
      const rows = operators[operators[idOf(this.graph.numberOf(node))].loads[0]];
      return rows.kind === 'input' ? { input: rows.input } : this.store(rows.id);
    };
    const sideInputs = sideInputsOf(branches, this.graph).map((node) => [this.graph.numberOf(node), sourceOf(node)]);
    return { kind, hasReducer, branches, sideInputs: Object.fromEntries(sideInputs) as Share['sideInputs'] };
  }
}

/** The side inputs that the callbacks of a script can see, each after those that its `load` can. */
function sideInputsOf(branches: Branch[], { nodes }: Graph): SideNode[] {
  const found = new Set<SideNode>();
  const add = (node: SideNode | undefined): void => {
    if (!node || found.has(node)) return;
    if (node.load.length !== 1) Object.values(node.parents.at(0)?.sideInputs ?? {}).forEach(add);
    found.add(node);
  };
  const addSeenBy = (node: Node): void => {
    if (callbacksOf(node).length > 0) Object.values(node.sideInputs).forEach(add);
  };
  for (const { origin, stages, sink } of branches) {
    // An aggregate's callbacks run where its records are written, and those of the others where they are read.
    const running = [...(origin.kind === 'aggregate' ? [] : [origin]), ...stages];
    const calling = [...running, ...(sink?.operator.kind === 'aggregate' ? [sink.operator] : [])];
    for (const { kind, node } of calling) if (!['store', 'sort', 'key filter'].includes(kind)) addSeenBy(nodes[node]);
    for (const join of running.filter((operator) => 'sides' in operator)) {
      (nodes[join.node] as JoinNode).fieldLists.filter((_, joinSide) => join.sides[joinSide].isListed).forEach(add);
    }
  }
  return [...found];
}
