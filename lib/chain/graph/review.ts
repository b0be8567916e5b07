import { nearest } from '../../base/nearest.ts';
import { lineOf, mistake, taskIsNoIndex } from './faults.ts';
import { sharedFieldFault, unlikeKeysFault } from './joined-fields.ts';
import type { Knowledge } from './known-fields.ts';
import { orderedNodes } from './needs.ts';
import { type JoinNode, LEFT, type Node, RIGHT } from './nodes.ts';

/** Refuses what is sure to be wrong, before any task starts. It returns warnings of what may be meant. */
export function review(knowledge: Knowledge): string[] {
  const { graph } = knowledge;
  const ordered = orderedNodes(graph);
  return graph.nodes.flatMap((node) => {
    if (node.verb === 'join') checkJoin(node, knowledge);
    if (knowledge.callbacksOf(node).some(({ takesIndex }) => takesIndex))
      throw mistake(node.site, taskIsNoIndex(node.verb));
    const warnings = absentFieldsRead(node, knowledge);
    if (node.verb === 'sortBy' && node.limit === undefined && !ordered.has(node)) {
      warnings.push(
        'sortBy() has no effect here, as a later verb puts the rows in an order of its own. ' +
          'Move it to the end, or use orderBy() for the order within each group.',
      );
    }
    return warnings.map((warning) => `${lineOf(node.site)}: ${warning}`);
  });
}

function checkJoin(node: JoinNode, knowledge: Knowledge): void {
  const [left, right] = node.parents.map((parent) => knowledge.fieldsOf(parent));
  const shared = left.isCertain && right.isCertain && sharedFieldFault(node, left.names ?? [], right.names ?? []);
  if (shared) throw mistake(node.site, shared);
  for (const [index, name] of node.keys[LEFT].entries()) {
    const types = [left.types.get(name), right.types.get(node.keys[RIGHT][index])];
    if (types.includes('text') && types.includes('number'))
      throw mistake(node.site, unlikeKeysFault(node, index, types[LEFT] === 'text' ? LEFT : RIGHT));
  }
}

/** A function that serves several kinds of row may look for a field on purpose, so this is only a warning. */
function absentFieldsRead(node: Node, knowledge: Knowledge): string[] {
  return knowledge.callbacksOf(node).flatMap(({ reads = [] }, index) => {
    const { names = [], isCertain } = knowledge.fieldsOf(node.parents[node.verb === 'join' ? index : 0]);
    const absent = isCertain ? [...reads].filter((name) => !names.includes(name)) : [];
    return absent.map(
      (name) => `${node.verb}() reads "${name}", but the rows have only ${names.join(', ')}.${nearest(name, names)}`,
    );
  });
}
