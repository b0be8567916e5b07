import { isSameList } from '../../encoding/rows.ts';
import { neededFields, orderedNodes } from '../../graph/needs.ts';
import { type JoinNode, type JoinSide, LEFT, type Node, onlyFilters, otherSide, RIGHT } from '../../graph/nodes.ts';
import type { SideOrders } from '../../operators/join/joined-rows.ts';
import {
  type Facts,
  type MapSideJoin,
  type Operator,
  type Plan,
  rewriteEach,
  type ShuffleJoin,
  withDecision,
  withOperators,
} from '../plan.ts';
import { describeJoin } from './join-sides.ts';

/** Only fields that are read are shuffled, stored or held. An input still checks every column that it selects. */
export function sendOnlyFieldsRead(plan: Plan, facts: Facts): Plan {
  const { knowledge } = facts;
  const { graph } = knowledge;
  const needs = neededFields(knowledge, 'toSameBytes');
  const ordered = orderedNodes(graph);

  /** Undefined unless every row is sure to have them. */
  const sendsOf = (node: Node): string[] | undefined => {
    const { names, isCertain } = knowledge.fieldsOf(node);
    return isCertain ? names?.filter((name) => needs.get(node)?.has(name) ?? true) : undefined;
  };
  const unsentOf = (node: Node): string[] => {
    const sends = sendsOf(node);
    return sends ? (knowledge.fieldsOf(node).names ?? []).filter((name) => !sends.includes(name)) : [];
  };
  const callbacksOnlyLook = (node: Node): boolean =>
    knowledge
      .callbacksOf(node)
      .every(({ onlyLooks, taskMembers }) => onlyLooks && taskMembers?.has('reject') === false);

  const ofJoin = <Join extends ShuffleJoin | MapSideJoin>(join: Join): Join => {
    const node = graph.nodes[join.node] as JoinNode;
    // The text of a row decides the order among rows with one key, so it stays as it is where that can be seen.
    const keepsText = (joinSide: JoinSide): boolean =>
      ordered.has(node) && (joinSide === LEFT || !onlyFilters(node.type));
    const ordersOf = (joinSide: JoinSide): SideOrders => ({
      ...join.sides[joinSide],
      sends: keepsText(joinSide) ? undefined : sendsOf(node.parents[joinSide]),
    });
    const gives = needs.get(node) && sendsOf(node);
    return { ...join, sides: [ordersOf(LEFT), ordersOf(RIGHT)], gives, read: gives ? undefined : join.read };
  };

  /** The reader's rows have the fields in another order, which no one sees where only some are read by name. */
  const isDoneByReader = (select: Node, before: Operator): boolean => {
    const given = knowledge.fieldsOf(select.parents[0]).names ?? [];
    const hasSameFields = isSameList(given.toSorted(), select.fields?.toSorted() ?? []);
    return before.kind === 'input' && needs.get(select) !== undefined && hasSameFields;
  };

  const narrowed = (operator: Operator, latest: Plan): Operator => {
    const node = graph.nodes[operator.node];
    switch (operator.kind) {
      case 'input':
        return { ...operator, unread: unsentOf(node) };
      case 'stage':
        if (node.verb === 'select')
          return {
            ...operator,
            onlyLooks: true,
            isIdle: isDoneByReader(node, latest.operators[operator.inputs[0]]),
            sends: knowledge.isSureToHave(node.parents[0], node.fields) ? sendsOf(node) : undefined,
          };
        return { ...operator, onlyLooks: !['mapAsync', 'pipe'].includes(node.verb) && callbacksOnlyLook(node) };
      case 'store': {
        const sends = sendsOf(rowsOf(operator, latest));
        return { ...operator, sends, onlyLooks: sends !== undefined };
      }
      case 'shuffle join': {
        const join = ofJoin(operator);
        return { ...join, onlyLooks: join.sides.every(({ sends }) => sends) };
      }
      case 'map-side join': {
        const join = ofJoin(operator);
        const streamed = otherSide(operator.held);
        const { unchecked } = knowledge.fieldsOf(node.parents[streamed]);
        return { ...join, unchecked, onlyLooks: join.sides[streamed].sends !== undefined };
      }
      case 'aggregate':
        return { ...operator, onlyLooks: callbacksOnlyLook(node) };
      default:
        return operator;
    }
  };

  /** The node whose rows an operator gives. */
  const rowsOf = (operator: Operator, latest: Plan): Node =>
    operator.kind === 'store' || operator.kind === 'key filter'
      ? rowsOf(latest.operators[operator.inputs[0]], latest)
      : graph.nodes[operator.node];

  return rewriteEach(plan, (latest, operator) => {
    const node = graph.nodes[operator.node];
    const rewritten = withOperators(latest, narrowed(operator, latest));
    const unsent = 'sides' in operator ? node.parents.flatMap(unsentOf) : [];
    if (unsent.length === 0) return rewritten;
    return withDecision(
      rewritten,
      `Only fields that are read are shuffled: ${describeJoin(operator, facts)}, leaves out ${[...new Set(unsent)].join(', ')}.`,
    );
  });
}
