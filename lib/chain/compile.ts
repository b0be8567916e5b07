import type { JobStep } from '../job/job.ts';
import type { Columns } from '../script/result-columns.ts';
import {
  describeNode,
  isShuffle,
  type Node,
  type ShuffleNode,
  type SideNode,
  type SortField,
  type SortNode,
  type StageNode,
  valueStreamsOf,
} from './nodes.ts';
import { ascending } from './keys.ts';
import { after } from './rows.ts';

/** Where a branch's rows go: into a shuffle, as its left (0) or right (1) side; to a step's output; or to the result. */
export type Sink =
  { kind: 'shuffle'; node: ShuffleNode; side: number } | { kind: 'store'; node: Node; id: number } | { kind: 'result' };

/** The verbs that rows pass in one script. They start at an input, at a shuffle, or at rows that a step stored. */
export interface Branch {
  origin: Node;
  /** The number that marks the origin's rows, if they were stored. */
  storedAs?: number;
  stages: StageNode[];
  sink: Sink;
}

export interface Script {
  /** Such as `2-reducer`. */
  name: string;
  kind: 'mapper' | 'reducer';
  branches: Branch[];
  /** For each side input of its callbacks, the job's input or the steps that hold the rows. */
  sides: Map<SideNode, readonly string[]>;
}

export interface Compiled {
  steps: JobStep[];
  scripts: Script[];
  /** The shuffle whose reducer writes the result, and the verbs after it. */
  last: Branch & { origin: ShuffleNode };
  /** The columns by which several reducers' parts can be merged. Undefined if they must go through one more step. */
  order: readonly SortField[] | undefined;
  /** The stored nodes whose order a later script needs. */
  ordered: Set<Node>;
  /** The fields of a join that nothing after it reads, and that are therefore left out of its shuffle. */
  unread: Map<Node, readonly string[]>;
}

/**
 * Cuts a chain into steps. A shuffle is a step, and the verbs after it run in its reducer. Rows that are used twice,
 * or as a side input, are stored as a step's output, and each of their users reads them from there.
 */
export function compile(end: Node, columns: Columns): Compiled {
  return new Compiler(columns).compile(end);
}

class Compiler {
  private readonly columns: Columns;
  private readonly steps: JobStep[] = [];
  private readonly scripts: Script[] = [];
  private readonly uses = new Map<Node, { asRows: number; asSide: number }>();
  private readonly stored = new Map<Node, { id: number; steps: string[] }>();
  private readonly ordered = new Set<Node>();
  private readonly unread = new Map<Node, readonly string[]>();
  private last: ShuffleNode | undefined;
  private hasColumnOrder = false;

  constructor(columns: Columns) {
    this.columns = columns;
  }

  compile(end: Node): Compiled {
    this.countUses(end, 'asRows');
    const last = { ...this.lastBranch(end), sink: { kind: 'result' } } as const;
    const { origin, stages } = last;
    this.last = origin;
    const keepsFields = stages.every(({ verb }) => verb === 'filter' || verb === 'side');
    const order = !keepsFields ? undefined : origin.verb === 'sortBy' ? origin.order : ascending(origin.keys);
    this.hasColumnOrder = keepsFields;
    this.write(last);
    return { steps: this.steps, scripts: this.scripts, last, order, ordered: this.ordered, unread: this.unread };
  }

  private countUses(node: Node, how: 'asRows' | 'asSide'): void {
    const uses = this.uses.get(node);
    if (uses) return void uses[how]++;
    this.uses.set(node, { asRows: 0, asSide: 0, [how]: 1 });
    for (const parent of node.parents) this.countUses(parent, 'asRows');
    const sides = node.verb === 'side' ? [node] : node.verb === 'join' ? node.fieldLists : [];
    for (const side of sides) if (side) this.countUses(side.other, 'asSide');
  }

  private isStored(node: Node): boolean {
    const { asRows = 1, asSide = 0 } = this.uses.get(node) ?? {};
    return node.verb === 'input' && asRows === 0 ? false : asRows > 1 || asSide > 0;
  }

  /** A result that does not come straight from a shuffle gets one, as splits would otherwise decide its order. */
  private lastBranch(end: Node): { origin: ShuffleNode; stages: StageNode[] } {
    const [{ origin, stages }] = this.pathsTo(end);
    const source = orderSourceOf(end);
    if (source === origin && !this.isStored(source)) return { origin: source, stages };
    const implicit = source ? 'as before' : 'as printed';
    if (source) this.keepOrder(end);
    return { origin: { ...after([end], end.site, end.fields), verb: 'sortBy', order: [], implicit }, stages: [] };
  }

  private keepOrder(node: Node): void {
    if (!orderSourceOf(node)) return;
    for (; !isShuffle(node); [node] = node.parents) this.ordered.add(node);
    this.ordered.add(node);
  }

  /** The ways by which rows reach a node within a script. There are several after a `concat`. */
  private pathsTo(node: Node, isStoring: boolean = false): { origin: Node; stages: StageNode[]; isRead?: true }[] {
    if (!isStoring && this.isStored(node)) return [{ origin: node, stages: [], isRead: true }];
    if (node.verb === 'input' || isShuffle(node)) return [{ origin: node, stages: [] }];
    return node.parents
      .flatMap((parent) => this.pathsTo(parent))
      .map((path) => ({ ...path, stages: [...path.stages, node] }));
  }

  private branchesTo(node: Node, sink: Sink): Branch[] {
    return this.pathsTo(node, sink.kind === 'store').map(({ origin, stages, isRead }) => ({
      origin,
      storedAs: isRead && this.store(origin).id,
      stages,
      sink,
    }));
  }

  /** Adds the steps that store a node's rows, once. */
  private store(node: Node): { id: number; steps: string[] } {
    let stored = this.stored.get(node);
    if (stored) return stored;
    this.stored.set(node, (stored = { id: this.stored.size + 1, steps: [] }));
    stored.steps = this.branchesTo(node, { kind: 'store', node, id: stored.id }).map((branch) => this.write(branch));
    return stored;
  }

  /** Adds the step whose output is a branch's, after all that it needs, and returns its name. */
  private write(branch: Branch): string {
    const { origin, storedAs } = branch;
    if (storedAs !== undefined || !isShuffle(origin)) return this.addStep('map', this.readsOf(branch), [branch]);
    if (origin.verb === 'join') this.unread.set(origin, unreadFieldsOf(branch));
    const feeders = origin.parents.flatMap((parent, side) =>
      this.branchesTo(parent, { kind: 'shuffle', node: origin, side }),
    );
    // A step has one mapper, which reads either one input or earlier steps. So any other input gets a step before it.
    const isInMapper = (feeder: Branch): boolean =>
      feeder.storedAs !== undefined || (feeders.length === 1 && feeder.origin.verb === 'input');
    const reads = feeders.flatMap((feeder) => (isInMapper(feeder) ? this.readsOf(feeder) : [this.write(feeder)]));
    const verb = origin.verb === 'sortBy' ? 'sort' : origin.verb;
    return this.addStep(verb, [...new Set(reads)], feeders.filter(isInMapper), branch, this.shuffleOf(origin));
  }

  private readsOf({ origin, storedAs }: Branch): string[] {
    return storedAs === undefined && origin.verb === 'input' ? [origin.name] : this.store(origin).steps;
  }

  private addStep(
    verb: string,
    reads: string[],
    mapping: Branch[],
    reducing?: Branch,
    shuffle?: Partial<JobStep>,
  ): string {
    const parts = { mapper: mapping, reducer: reducing ? [reducing] : [] };
    const kinds = (['mapper', 'reducer'] as const).filter((kind) => parts[kind].length > 0);
    // Side inputs come first, as they may add steps of their own.
    const sides = kinds.map((kind) => new Map(sidesOf(parts[kind]).map((side) => [side, this.sourcesOf(side.other)])));
    const number = this.steps.length + 1;
    const step: JobStep = { name: `${verb}-${number}`, reads, ...shuffle, side: {} };
    for (const [index, kind] of kinds.entries()) {
      this.scripts.push({ name: (step[kind] = `${number}-${kind}`), kind, branches: parts[kind], sides: sides[index] });
      step.side = { ...step.side, [kind]: [...new Set([...sides[index].values()].flat())] };
    }
    this.steps.push(step);
    return step.name;
  }

  private sourcesOf(node: Node): string[] {
    if (node.verb === 'input' && !this.isStored(node)) return [node.name];
    this.keepOrder(node);
    return this.store(node).steps;
  }

  private shuffleOf(node: ShuffleNode): Pick<JobStep, 'keyFields' | 'partitionFields' | 'reducers'> {
    if (node.verb === 'sortBy') {
      const rounded = node === this.last && this.hasColumnOrder ? roundedFieldOf(node, this.columns) : undefined;
      const fields = Math.max(1, node.order.length);
      const isSingle = node.limit !== undefined || node.implicit === 'as before';
      const keyFields = fields + (rounded === undefined ? 1 : 2);
      return {
        keyFields,
        partitionFields: rounded === undefined ? fields : rounded + 1,
        ...(isSingle && { reducers: 1 }),
      };
    }
    const partitionFields = Math.max(1, node.keys.length);
    const further =
      node.verb === 'reduce' ? node.order.length : node.verb === 'join' || valueStreamsOf(node).length > 0 ? 2 : 0;
    return { keyFields: partitionFields + further, partitionFields, ...(node.keys.length === 0 && { reducers: 1 }) };
  }
}

/**
 * The first sort field whose column may print different values alike. Parts are merged by what is printed, so rows
 * that print alike there must meet in one reducer.
 */
export function roundedFieldOf({ order, limit }: SortNode, columns: Columns): number | undefined {
  const index = order.findIndex(({ name }) => Object.hasOwn(columns, name) && columns[name] !== 'text');
  return index < 0 || limit !== undefined ? undefined : index;
}

/** A callback may read any field, so this is known only where rows go straight to aggregators that name theirs. */
function unreadFieldsOf({ origin, stages, sink }: Branch): string[] {
  if (stages.length > 0 || sink.kind !== 'shuffle' || sink.node.verb !== 'aggregate') return [];
  const read = [...sink.node.keys];
  for (const [, each] of sink.node.aggregations) {
    if ('of' in each && typeof each.of === 'string') read.push(each.of);
    else if (each.kind !== 'count') return [];
  }
  return origin.fields?.filter((name) => !read.includes(name)) ?? [];
}

/** The shuffle whose order a node's rows still have. */
function orderSourceOf(node: Node): ShuffleNode | undefined {
  for (; !isShuffle(node); [node] = node.parents) if (['input', 'pipe', 'concat'].includes(node.verb)) return undefined;
  return node;
}

/** The side inputs that the callbacks of a script can see, each after those that its `load` can. */
function sidesOf(branches: Branch[]): SideNode[] {
  const found = new Set<SideNode>();
  const add = (side: SideNode | undefined): void => {
    if (!side || found.has(side)) return;
    if (side.load.length !== 1) Object.values(side.parents.at(0)?.sides ?? {}).forEach(add);
    found.add(side);
  };
  for (const { origin, storedAs, stages, sink } of branches) {
    const reducing = storedAs === undefined ? [origin] : [];
    const combining = sink.kind === 'shuffle' && sink.node.verb === 'aggregate' ? [sink.node] : [];
    const calling = [
      ...[...reducing, ...stages].filter((node) => 'fn' in node),
      ...combining.filter((node) =>
        node.aggregations.some(([, each]) => 'add' in each || ('of' in each && typeof each.of !== 'string')),
      ),
    ];
    for (const node of calling) Object.values(node.sides).forEach(add);
    for (const node of reducing) if (node.verb === 'join') node.fieldLists.forEach(add);
  }
  return [...found];
}

/** A line for each script. Two builds of a chain that give the same lines can read each other's records. */
export function describeScripts({ scripts }: Compiled, withValues: boolean): string[] {
  return scripts.map(
    ({ name, branches }) => `${name}: ${branches.map((each) => describeBranch(each, withValues)).join('; ')}`,
  );
}

export function describeBranch({ origin, storedAs, stages, sink }: Branch, withValues: boolean): string {
  const start = storedAs === undefined ? describeNode(origin, withValues) : `@${storedAs}`;
  const end =
    sink.kind === 'shuffle'
      ? describeNode(sink.node, withValues)
      : sink.kind === 'store'
        ? `@${sink.id}`
        : 'the result';
  return `${[start, ...stages.map((stage) => describeNode(stage, withValues))].join('.')} → ${end}`;
}
