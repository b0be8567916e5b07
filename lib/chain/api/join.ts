import { Failure } from '../../base/errors.ts';
import { checkSettings, type Expected, expected, oneOf } from '../../base/settings.ts';
import type { Row } from '../encoding/values.ts';
import { type CallSite, mistake } from '../graph/faults.ts';
import { joinedFields, sharedFieldFault } from '../graph/joined-fields.ts';
import {
  type Callback,
  JOIN_SIDES,
  JOIN_TYPES,
  type JoinNode,
  type JoinType,
  keepsUnmatched,
  type Node,
  onlyFilters,
  otherSide,
  type SideNode,
} from '../graph/nodes.ts';
import { after, checkFields } from './arguments.ts';

export interface JoinSettings {
  on: string | readonly string[] | Readonly<Record<string, string>>;
  type?: JoinType;
  where?: JoinNode['where'];
}

const KEYS: Expected = {
  what: "a field's name, a list of names, or pairs such as { book: 'id' }",
  accepts: (on) => typeof on === 'string' || expected.texts.accepts(typeof on === 'object' && on && Object.values(on)),
};

// What pandas, Polars and Spark call these settings.
const OTHER_NAMES = { how: 'type', kind: 'type', joinType: 'type', by: 'on', key: 'on', left_on: 'on', leftOn: 'on' };

export function checkJoinSettings(settings: Partial<JoinSettings> | undefined): void {
  checkSettings('join()', settings, { on: KEYS, type: oneOf(JOIN_TYPES), where: expected.function }, OTHER_NAMES);
  const { on = [], type = 'inner', where } = settings ?? {};
  if (typeof on !== 'string' && Object.keys(on).length === 0)
    throw new Failure("join() needs the fields to match, as in { on: 'id' }.");
  if (where && !onlyFilters(type)) {
    throw new Failure(
      `join() takes \`where\` only with the type 'semi' or 'anti'. After a join of the type '${type}', use filter().`,
    );
  }
}

export function joinNode(parents: Node[], { on, type = 'inner', where }: JoinSettings, site: CallSite): JoinNode {
  const names = typeof on === 'string' || Array.isArray(on) ? [on as string | string[]].flat() : undefined;
  const keys = names ? ([names, names] as const) : ([Object.keys(on), Object.values(on)] as const);
  // One field of the right side may have to equal two of the left.
  for (const joinSide of JOIN_SIDES)
    checkFields(names ?? [...new Set(keys[joinSide])], parents[joinSide], 'join', site);
  const rules = { type, keys, hasKeyFirst: names !== undefined && !onlyFilters(type) };

  const [left, right] = parents.map(({ fields }) => fields);
  const fault = left && right && sharedFieldFault(rules, left, right);
  if (fault) throw mistake(site, fault);
  const fields = onlyFilters(type) ? left : left && right && joinedFields(rules, left, right).map(({ name }) => name);
  const fieldLists = JOIN_SIDES.map((joinSide) => {
    const mayBeMissing = !onlyFilters(type) && keepsUnmatched(type, otherSide(joinSide));
    return mayBeMissing && !parents[joinSide].fields ? fieldListOf(parents[joinSide], site) : undefined;
  });
  return { ...after(parents, site, fields), ...rules, verb: 'join', where, fieldLists };
}

/** A reducer may see none of a side's rows, so their fields are gathered by a step before it. */
function fieldListOf(rows: Node, site: CallSite): SideNode {
  const fn: Callback = (row) => Object.keys(row ?? {}).map((name, place) => ({ name, place }));
  const names: Node = { ...after([rows], site), sideInputs: {}, verb: 'flatMap', fn };
  const aggregations = [['place', { kind: 'min', of: 'place' }]] as const;
  const other: Node = { ...after([names], site), verb: 'aggregate', keys: ['name'], aggregations };
  const load: Callback = (found) =>
    (found as Row[]).sort((a, b) => Number(a.place) - Number(b.place)).map(({ name }) => name);
  return { ...after([], site), verb: 'side', name: 'fields', other, load };
}
