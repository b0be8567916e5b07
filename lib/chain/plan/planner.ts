import type { Circumstances } from '../../job/circumstances.ts';
import type { CompiledStep, Job, Planner, Round } from '../../job/job.ts';
import type { ColumnsSeen, JoinSeen, Note, StoreSeen } from '../../protocol/notes.ts';
import { encodeColumns } from '../../protocol/task-environment.ts';
import { isSameList } from '../encoding/rows.ts';
import { mistake } from '../graph/faults.ts';
import { JOIN_SIDES, type JoinNode, LEFT, RIGHT } from '../graph/nodes.ts';
import { unlikeKeysIn } from '../operators/join/tally.ts';
import type { Compiled } from './compile.ts';
import { type Ending, endingOf } from './from-graph.ts';
import { type Facts, operatorsOf, type Plan, type Rule } from './plan.ts';
import { columnNamesOf, type ExpectedResult, shapeSeen } from './result-shape.ts';
import { describeJoin, handOf } from './rules/join-sides.ts';
import { rewritten, RULES_OF } from './rules.ts';
import { type PlanStep, stepsOf } from './steps.ts';
import { jobOf, jobStepOf, sharesOf } from './to-job.ts';

/** What a run has learnt of its result, that makes its last steps run again. */
interface Revision {
  names?: readonly string[];
  hasOneReducer?: boolean;
}

/**
 * Plans one run of a chain, a round at a time. Each round starts from the first plan, with the sizes that are known by
 * then. A rule goes only by the sizes that it has waited for, so no round undoes what an earlier one has run.
 */
export class ChainPlanner implements Planner {
  private readonly compiled: Compiled;
  private readonly rules: readonly Rule[];
  private readonly facts: Facts & { stored: Map<string, StoreSeen> };
  private readonly ending: Ending;
  /** The steps that have been handed out and still count, and how many numbers they have taken. */
  private steps: CompiledStep[] = [];
  private numbered = 0;
  private latest: Plan | undefined;
  /** The steps of the whole plan, once there is one. */
  private final: PlanStep[] | undefined;
  private revision: Revision = {};
  private columnsSeen: ColumnsSeen[] = [];
  private readonly keyKinds = new Map<number, [number[], number[]]>();

  constructor(compiled: Compiled, circumstances: Circumstances, rules: readonly Rule[] = RULES_OF[circumstances.plan]) {
    this.compiled = compiled;
    this.rules = rules;
    this.facts = { ...circumstances, knowledge: compiled.knowledge, stored: new Map() };
    this.ending = endingOf(compiled.knowledge.graph, compiled.chain.columns);
  }

  next(): Round {
    this.checkKeys();
    if (this.final) return this.settle(this.final);
    const { graph } = this.compiled.knowledge;
    const first = { ...this.compiled.plan, numbersSteps: this.facts.plan === 'built' };
    const plan = (this.latest = rewritten(first, this.facts, this.rules));
    const ready = readyStores(plan);
    if (ready.length === 0) return { job: this.finalJob((this.final = stepsOf(plan, graph))) };
    const job = this.jobWith(stepsOf(plan, graph, ready));
    return { job: { ...job, stillToRead: streamedInputs(plan) } };
  }

  observe(note: Note): void {
    if (note.kind === 'columns') this.columnsSeen.push(note);
    else if (note.kind === 'stored')
      this.facts.stored.set(note.store, together(this.facts.stored.get(note.store), note));
    else if (note.kind === 'join') this.addKinds(note);
  }

  decisions(): readonly string[] {
    return this.latest?.decisions ?? [];
  }

  waiting(): string[] {
    return operatorsOf(this.latest ?? this.compiled.plan).flatMap((operator) =>
      operator.kind === 'shuffle join' && operator.waitsFor !== undefined
        ? [
            `${describeJoin(operator, this.facts)}, waits for the size of its ${handOf(operator.inputs[LEFT] === operator.waitsFor ? LEFT : RIGHT)} side.`,
          ]
        : [],
    );
  }

  /** Adds those of the steps that have not been handed out. */
  private jobWith(steps: readonly PlanStep[], adjust: (step: CompiledStep) => CompiledStep = (step) => step): Job {
    const scripts = this.facts.plan === 'built' ? 'built' : 'told';
    for (const [index, step] of steps.entries()) {
      if (this.steps.some(({ name }) => name === step.name)) continue;
      this.steps.push(adjust({ ...jobStepOf(step, index, scripts, this.compiled), number: ++this.numbered }));
      // A store that gets no rows notes nothing.
      for (const { sink } of sharesOf(step).flatMap(({ branches }) => branches)) {
        const store = sink?.operator.kind === 'store' ? sink.operator.id : undefined;
        if (store && !this.facts.stored.has(store))
          this.facts.stored.set(store, { store, rows: 0, bytes: 0, fields: null });
      }
    }
    return { ...jobOf(this.compiled), steps: [...this.steps] };
  }

  private finalJob(steps: readonly PlanStep[]): Job {
    const { names, hasOneReducer } = this.revision;
    const again = stepsOfResult(steps);
    const job = this.jobWith(steps, (step) => ({
      ...step,
      env: { ...step.env, ...(names && encodeColumns(names)) },
      reducers: hasOneReducer && step.name === steps.at(-1)?.name ? 1 : step.reducers,
      isKept:
        !again.includes(step.name) &&
        steps.some(({ name, reads }) => again.includes(name) && reads.includes(step.name)),
    }));
    // The next number is left for the step that merges.
    this.numbered++;
    // The columns may no longer show the order of the groups, so several reducers' rows are merged by a last step.
    return { ...job, ranking: this.ending.order ? undefined : { onlyToMerge: true } };
  }

  /** The shape that the result turned out to have, or else the steps that must make it again. */
  private settle(steps: readonly PlanStep[]): Round {
    const { chain, knowledge } = this.compiled;
    const { order = [], roundedField, implicit } = this.ending;
    const seen = this.columnsSeen;
    const names = this.revision.names ?? knowledge.graph.end.fields;
    const { types } = knowledge.fieldsOf(knowledge.graph.end);
    const keys = order.map(({ name }) => name);
    const expected: ExpectedResult = {
      site: chain.site,
      declared: chain.columns,
      names,
      keys,
      order,
      roundedField,
      types,
    };
    const found = columnNamesOf(seen, expected);
    const { shape, canMerge } = shapeSeen(seen, expected);
    // Rows that were sorted as they print were keyed by the columns of whichever row their task saw first.
    const printed = seen
      .filter((each) => !each.isFirstOfConcat)
      .flatMap((each) => (implicit ? each.fieldLists : [each.names]));
    if (!names && printed.some((list) => !isSameList(list, found)))
      return this.again(steps, { names: found }, "The result's rows do not all have the same fields in the same order");
    if (canMerge || this.steps.at(-1)?.reducers === 1) return { shape };
    const reason = "The result is ordered by values that print alike, so several reducers' rows cannot be merged";
    return this.again(steps, { hasOneReducer: true }, reason);
  }

  private again(steps: readonly PlanStep[], revision: Revision, reason: string): Round {
    const again = stepsOfResult(steps);
    this.revision = { ...this.revision, ...revision };
    this.steps = this.steps.filter(({ name }) => !again.includes(name));
    this.columnsSeen = this.columnsSeen.filter(({ isFirstOfConcat }) => isFirstOfConcat);
    return { job: this.finalJob(steps), reason };
  }

  private addKinds({ join, kinds }: JoinSeen): void {
    const all = this.keyKinds.get(join) ?? [[], []];
    for (const joinSide of JOIN_SIDES) kinds[joinSide].forEach((kind, i) => (all[joinSide][i] |= kind));
    this.keyKinds.set(join, all);
  }

  /** Whichever operator first sees a side sees all of it within one round, so what is known of a side is whole. */
  private checkKeys(): void {
    for (const [number, kinds] of this.keyKinds) {
      const node = this.compiled.knowledge.graph.nodes[number] as JoinNode;
      const fault = unlikeKeysIn(node, kinds);
      if (fault) throw mistake(node.site, fault);
    }
  }
}

/** The stores that joins wait for, and whose own rows pass no join that waits. */
function readyStores(plan: Plan): string[] {
  const awaitedBefore = (last: string): string[] =>
    operatorsOf(plan, last).flatMap((operator) => ('waitsFor' in operator ? (operator.waitsFor ?? []) : []));
  return [...new Set(awaitedBefore(plan.result))].filter((store) => awaitedBefore(store).length === 0);
}

/** The inputs that mappers will read, and that tasks do not only load whole. */
function streamedInputs(plan: Plan): string[] {
  const found = new Set<string>();
  const visit = (id: string): void => {
    const operator = plan.operators[id];
    if (operator.kind === 'input') found.add(operator.input);
    if (operator.kind !== 'store') operator.inputs.forEach(visit);
  };
  const stores = operatorsOf(plan).filter(({ kind }) => kind === 'store');
  for (const id of [plan.result, ...stores.flatMap(({ inputs }) => inputs)]) visit(id);
  return [...found];
}

/**
 * The steps that run again if the result does: the last, those that key its records by the result's columns, and those
 * that only map for one of these, as an engine may have done that within the step itself.
 */
function stepsOfResult(steps: readonly PlanStep[]): string[] {
  const again = steps.slice(-1);
  for (const step of steps.slice(0, -1).reverse()) {
    const sink = sharesOf(step).at(-1)?.branches[0].sink?.operator;
    const isFeeder = sink?.kind !== 'store' && again.some(({ reads }) => reads.includes(step.name));
    const keysByColumns = sink?.kind === 'sort' && sink.implicit === 'as printed';
    if (isFeeder && (keysByColumns || !step.reducer)) again.push(step);
  }
  return again.map(({ name }) => name);
}

function together(before: StoreSeen | undefined, seen: StoreSeen): StoreSeen {
  if (!before || before.rows === 0) return seen;
  const areAlike = before.fields && seen.fields && isSameList(before.fields, seen.fields);
  return {
    store: seen.store,
    rows: before.rows + seen.rows,
    bytes: before.bytes + seen.bytes,
    fields: areAlike ? seen.fields : null,
  };
}
