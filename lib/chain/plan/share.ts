import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { JoinSide } from '../graph/nodes.ts';
import type { Operator } from './plan.ts';

/** One script's part of a plan. A task is told it, and plans nothing itself. */
export interface Share {
  kind: 'mapper' | 'reducer';
  /** Whether its step has a reducer. */
  hasReducer: boolean;
  /** A mapper of stored rows may have several. Any other script has one. */
  branches: Branch[];
  /** By the number of its node, each side input that its callbacks can see. */
  sideInputs: Record<number, Source>;
}

/** The operators that rows pass in one script. They start at an input, a store or a shuffle. */
export interface Branch {
  origin: Operator;
  stages: Stage[];
  /** A store, or a shuffle with the side of it that they are. Absent where they are the result, or a join's table. */
  sink?: { operator: Operator; joinSide: JoinSide };
  /** What a row that is rejected here gives as its file, if it has none. */
  rejectFile?: string;
}

export type Stage = Operator & {
  /** Where a join's table or a filter's keys come from: a store, or the branch that makes them of a small input. */
  table?: StoreSource | Branch;
  /** For an operator that stands in for a shuffle, the `rejectFile` of the rows that it gives. */
  rejectFile?: string;
};

export interface StoreSource {
  store: string;
  /** The steps whose output has its lines. */
  steps: string[];
}

export type Source = StoreSource | { input: string };

/** The job's input that a script reads, if it does not read records. */
export function inputOf({ branches: [{ origin }] }: Pick<Share, 'branches'>): string | undefined {
  return origin.kind === 'input' ? origin.input : undefined;
}

/** The inputs and steps that a script loads whole, and so must be shipped with it. */
export function loadsOf({ branches, sideInputs }: Share): string[] {
  const tables = branches.flatMap(({ stages }) => stages.flatMap(({ table }) => table ?? []));
  const names = [...Object.values(sideInputs), ...tables].flatMap((source) => {
    if ('origin' in source) return inputOf({ branches: [source] }) ?? [];
    return 'input' in source ? source.input : source.steps;
  });
  return [...new Set(names)];
}

export function writesResult({ branches }: Share): boolean {
  return branches[0].sink === undefined;
}

/** Text with no space or quote, fit for `-cmdenv` and SQL. */
export function encodeShare(share: Share): string {
  return deflateRawSync(JSON.stringify(share)).toString('base64url');
}

export function decodeShare(encoded: string): Share {
  return JSON.parse(inflateRawSync(Buffer.from(encoded, 'base64url')).toString()) as Share;
}
