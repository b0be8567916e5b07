import { isAggregate, LEFT, type Node, RIGHT } from '../graph/nodes.ts';
import type { Facts } from './plan.ts';

// Estimates only choose which side of a join is measured first. A wrong one costs time, and never memory. They rest on
// the sizes of the input files alone, so every round of a run makes the same choice.

export interface Estimate {
  /** The size of the inputs that the rows come from. */
  inputBytes: number;
  /** The size that the rows might have in such a file. */
  bytes: number;
  /** The share of their keys that filters might have left. */
  kept: number;
}

const KEPT_BY_A_FILTER = 1 / 3;
const GROUPS_FOR_EACH_ROW = 1 / 10;
const ROW_BYTES = 100;

const known = new WeakMap<Facts['inputs'], WeakMap<Node, Estimate>>();

export function estimateOf(node: Node, facts: Pick<Facts, 'inputs'>): Estimate {
  const estimates = known.get(facts.inputs) ?? new WeakMap<Node, Estimate>();
  known.set(facts.inputs, estimates);
  const estimate = estimates.get(node) ?? estimateAfter(node, facts);
  estimates.set(node, estimate);
  return estimate;
}

function estimateAfter(node: Node, facts: Pick<Facts, 'inputs'>): Estimate {
  if (node.verb === 'input') {
    const { bytes } = facts.inputs[node.name];
    return { inputBytes: bytes, bytes, kept: 1 };
  }
  const parents = node.parents.map((parent) => estimateOf(parent, facts));
  const [first] = parents;
  const total = (part: keyof Estimate): number => parents.reduce((sum, parent) => sum + parent[part], 0);
  const thinned = (rows: Estimate, share: number): Estimate => ({
    inputBytes: total('inputBytes'),
    bytes: rows.bytes * share,
    kept: rows.kept * share,
  });
  if (isAggregate(node) || node.verb === 'reduce')
    return { ...first, bytes: node.keys.length === 0 ? ROW_BYTES : first.bytes * GROUPS_FOR_EACH_ROW };
  switch (node.verb) {
    case 'filter':
      return thinned(first, KEPT_BY_A_FILTER);
    case 'sortBy':
      return thinned(first, Math.min(1, ((node.limit ?? Infinity) * ROW_BYTES) / first.bytes || 0));
    case 'concat':
      return { inputBytes: total('inputBytes'), bytes: total('bytes'), kept: 1 };
    case 'join': {
      if (node.type === 'semi') return thinned(first, parents[RIGHT].kept);
      if (node.type !== 'inner') return thinned(first, 1);
      // Most joins give each row of the larger side one match, unless the smaller has been filtered.
      const isLeftLarger = first.bytes / first.kept >= parents[RIGHT].bytes / parents[RIGHT].kept;
      return thinned(parents[isLeftLarger ? LEFT : RIGHT], parents[isLeftLarger ? RIGHT : LEFT].kept);
    }
    default:
      return first;
  }
}
