import type { Circumstances } from '../../job/circumstances.ts';
import type { StoreSeen } from '../../protocol/notes.ts';
import type { Knowledge } from '../graph/known-fields.ts';
import type { JoinSide } from '../graph/nodes.ts';
import type { JoinOrders } from '../operators/join/joined-rows.ts';
import type { KeyFilterOrders } from '../operators/join/key-filter.ts';
import type { MapSideOrders } from '../operators/join/map-side-join.ts';
import type { SortOrders } from '../operators/sort.ts';
import type { StoreOrders } from '../operators/store.ts';

// A plan says how a graph is to be run. It is plain data: operators that name each other by id, and their nodes by
// number. Only a store may be read by more than one operator.

interface Common {
  id: string;
  /** The node that it runs, or whose rows it stores. */
  node: number;
  /** The operators whose rows stream through it. */
  inputs: readonly string[];
  /** Those whose rows it needs whole. The first is a join's table, a filter's keys or a side input's rows. */
  loads: readonly string[];
  /** What a step that it begins or ends is called. No measured size changes that. */
  name?: string;
  /** It neither keeps nor changes a row, so it may be handed the one object that an input's reader reuses. */
  onlyLooks?: boolean;
}

interface Shuffling {
  /** Absent where the engine is to choose. */
  reducers?: number;
  /** Its rows are sorted inside the reducer that made them, and so it needs no step. */
  isInTask?: boolean;
}

/** How far the rules have come with a join. */
export interface JoinProgress {
  /** The store whose size must be known before the join can be planned. */
  waitsFor?: string;
  /** The sides whose sizes it has asked for, and those whose unmatched rows it drops early. */
  measured: readonly JoinSide[];
  filtered: readonly JoinSide[];
}

export type InputOperator = Common & { kind: 'input'; input: string; unread?: readonly string[] };
/** A verb that takes a row at a time. Only a `select` has `sends` or is idle, and only a `concat` notes its fields. */
export type StageOperator = Common & {
  kind: 'stage';
  sends?: readonly string[];
  /** The input's reader has done its work. */
  isIdle?: boolean;
  notesFields?: boolean;
};
export type StoreOperator = Common & StoreOrders & { kind: 'store' };
export type GroupOperator = Common & Shuffling & { kind: 'aggregate' | 'reduce' };
export type SortOperator = Common & Shuffling & SortOrders & { kind: 'sort' };
export type ShuffleJoin = Common & Shuffling & JoinOrders & JoinProgress & { kind: 'shuffle join' };
export type MapSideJoin = Common &
  MapSideOrders &
  JoinProgress & { kind: 'map-side join'; tableRows?: number; tableBytes: number };
export type KeyFilter = Common & KeyFilterOrders & { kind: 'key filter' };

export type ShuffleOperator = GroupOperator | SortOperator | ShuffleJoin;
export type Operator = InputOperator | StageOperator | StoreOperator | ShuffleOperator | MapSideJoin | KeyFilter;

export interface Plan {
  operators: Readonly<Record<string, Operator>>;
  /** The operator whose rows are the result. */
  result: string;
  /** What a row that is rejected after a shuffle or a store gives as its file: see `withNames`. */
  rejectFiles: Readonly<Record<string, string>>;
  /** Its steps are called by their verbs and numbers, and not after its operators. So are those of `mrpipe build`. */
  numbersSteps: boolean;
  /** What the rules did, a line each. */
  decisions: readonly string[];
}

/** All that a rule may go by, beside the plan. */
export interface Facts extends Circumstances {
  knowledge: Knowledge;
  /** The size of each store whose steps have run. */
  stored: ReadonlyMap<string, StoreSeen>;
}

/** No rule may change the result's bytes, the rejects, the counts or the counters. */
export type Rule = (plan: Plan, facts: Facts) => Plan;

/** The id of the operator that runs a node. */
export function idOf(node: number): string {
  return `${node + 1}`;
}

export function isShuffling(operator: Operator): operator is ShuffleOperator {
  return ['aggregate', 'reduce', 'sort', 'shuffle join'].includes(operator.kind);
}

/** Whether an operator's records go through a step's shuffle. */
export function needsStep(operator: Operator): boolean {
  return isShuffling(operator) && !operator.isInTask;
}

/** The operators that one needs, each after those that it reads, and that one last. */
export function operatorsOf(plan: Plan, last: string = plan.result): Operator[] {
  const found = new Set<Operator>();
  const add = (id: string): void => {
    const operator = plan.operators[id];
    if (found.has(operator)) return;
    for (const source of [...operator.inputs, ...operator.loads]) add(source);
    found.add(operator);
  };
  add(last);
  return [...found];
}

/** The plan with these operators added, each in place of any that has its id. */
export function withOperators(plan: Plan, ...operators: Operator[]): Plan {
  return { ...plan, operators: { ...plan.operators, ...Object.fromEntries(operators.map((each) => [each.id, each])) } };
}

export function withDecision(plan: Plan, decision: string): Plan {
  return { ...plan, decisions: [...plan.decisions, decision] };
}

/** Rewrites the plan once for each operator, from the inputs to the result. */
export function rewriteEach(plan: Plan, rewrite: (plan: Plan, operator: Operator) => Plan): Plan {
  return operatorsOf(plan).reduce((latest, { id }) => rewrite(latest, latest.operators[id]), plan);
}

/** The plan with `added` between an operator and its input number `index`. */
export function withInserted(plan: Plan, operator: Operator, index: number, added: Operator): Plan {
  const inputs = operator.inputs.with(index, added.id);
  return withOperators(plan, { ...added, inputs: [operator.inputs[index]] }, { ...operator, inputs });
}

/** A store, for `withInserted`. */
export function storeCalled(name: string, node: number): StoreOperator {
  return { kind: 'store', id: name, name, node, inputs: [], loads: [] };
}
