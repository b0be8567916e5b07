import type { Row } from '../../encoding/values.ts';
import { mistake } from '../../graph/faults.ts';
import { type JoinedField, joinedFields, sharedFieldFault } from '../../graph/joined-fields.ts';
import { type JoinNode, type JoinSide, LEFT } from '../../graph/nodes.ts';
import { Caller } from '../caller.ts';
import { badRow } from '../faults.ts';
import { isPromise, type TaskServices } from '../operator.ts';
import type { Place } from '../place.ts';

// What makes a joined row the same, whether the join is done in a shuffle or in a mapper.

/** What the plan has settled of one side of a join. */
export interface SideOrders {
  /** The only fields that matter, where the plan is sure that every row has them. */
  sends?: readonly string[];
  /** The fields that it has where it is missing, as far as the verbs and the callbacks' texts tell. */
  nulls?: readonly string[];
  /** A step lists the fields that its rows have, and that list comes before `nulls`. */
  isListed?: boolean;
}

export interface JoinOrders {
  node: number;
  sides: readonly [left: SideOrders, right: SideOrders];
  /** The only fields of the joined rows that matter, where `sends` is set. */
  gives?: readonly string[];
  /** For a side whose fields nothing may tell: all the fields that later verbs read, if their texts show those. */
  read?: readonly string[];
}

/** The fields of the rows that some left and right fields make. */
export function fieldsOfPair(
  node: JoinNode,
  { gives }: JoinOrders,
  [left, right]: readonly (readonly string[])[],
  example: () => unknown,
): JoinedField[] {
  const fault = sharedFieldFault(node, left, right);
  if (fault) throw badRow(node.site, fault, example());
  return joinedFields(node, left, right).filter(({ name }) => gives?.includes(name) ?? true);
}

/** A side that a row of an outer join lacks. */
export class MissingSide {
  private readonly node: JoinNode;
  private readonly joinSide: JoinSide;
  private readonly known: readonly string[] | undefined;
  private readonly read: readonly string[] | undefined;

  constructor(node: JoinNode, orders: JoinOrders, joinSide: JoinSide, services: TaskServices) {
    const { sends, nulls, isListed } = orders.sides[joinSide];
    const list = node.fieldLists[joinSide];
    const listed = list && isListed && !sends ? (services.sideInput(list) as string[]) : [];
    this.node = node;
    this.joinSide = joinSide;
    this.known = sends ?? (listed.length > 0 ? listed : nulls);
    this.read = orders.read;
  }

  /** Its fields, beside a side that has `others`. */
  fieldsBeside(others: readonly string[]): readonly string[] {
    const read = (this.read ?? []).filter((name) => !others.includes(name));
    return this.known ?? [...new Set([...this.node.keys[this.joinSide], ...read])];
  }

  /**
   * Where neither a row nor any text has told its fields, any name may be one of them. Such a row gives null for each
   * name that it lacks, and fails whatever would copy, shuffle or print all its fields.
   */
  complete(row: Row): Row {
    if (this.known ?? this.read) return row;
    const hand = this.joinSide === LEFT ? 'left' : 'right';
    const fault = `the ${hand} side of join() has no rows, so nothing tells which fields should be null. End that side with select(), to name its fields.`;
    return new Proxy(row, {
      get: (_, name): unknown => (typeof name !== 'string' || name in row ? Reflect.get(row, name) : null),
      ownKeys: () => {
        throw mistake(this.node.site, fault);
      },
    });
  }
}

const NO_COUNTS =
  "join()'s `where` may not see every pair, so it cannot count or reject. Do that in a filter() before.";

/** The further test of a semi or anti join. */
export function pairTest(
  node: JoinNode,
  services: TaskServices,
): ((left: Row, right: Row, place: Place) => boolean) | undefined {
  const { where } = node;
  if (!where) return undefined;
  const caller = new Caller(node, services, NO_COUNTS);
  const test = (pair: unknown, task: object): unknown => where((pair as Row[])[0], (pair as Row[])[1], task);
  return (left, right, place) => {
    const passes = caller.call(test, [left, right], place);
    if (!isPromise(passes)) return Boolean(passes);
    passes.then(undefined, () => {});
    throw badRow(node.site, "join()'s `where` gave a promise, which it cannot wait for.", [left, right]);
  };
}
