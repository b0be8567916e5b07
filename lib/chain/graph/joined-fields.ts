import { type JoinNode, type JoinSide, LEFT, onlyFilters, RIGHT } from './nodes.ts';

/** A field of a joined row. A key that both sides have under one name comes from whichever side is there. */
export interface JoinedField {
  name: string;
  from: JoinSide | 'either';
}

type JoinRules = Pick<JoinNode, 'type' | 'keys' | 'hasKeyFirst'>;

/** The key's fields that have one name on both sides. */
export function commonKeysOf({ keys }: JoinRules): string[] {
  return keys[LEFT].filter((name, i) => name === keys[RIGHT][i]);
}

/** The fields of a joined row, in their order, given those of each side. */
export function joinedFields(join: JoinRules, left: readonly string[], right: readonly string[]): JoinedField[] {
  if (onlyFilters(join.type)) return left.map((name) => ({ name, from: LEFT }));
  const common = commonKeysOf(join);
  const first = join.hasKeyFirst ? common : [];
  const fromLeft = [...new Set([...first, ...left, ...common])];
  return [
    ...fromLeft.map((name): JoinedField => ({ name, from: common.includes(name) ? 'either' : LEFT })),
    ...right.filter((name) => !common.includes(name)).map((name): JoinedField => ({ name, from: RIGHT })),
  ];
}

/** Says why two sides cannot be joined into one row, if they cannot. */
export function sharedFieldFault(
  join: JoinRules,
  left: readonly string[],
  right: readonly string[],
): string | undefined {
  const common = commonKeysOf(join);
  const shared = left.find((name) => right.includes(name) && !common.includes(name));
  if (shared === undefined || onlyFilters(join.type)) return undefined;
  return `both sides of join() have the field "${shared}". Drop one with select(), rename it with map(), or add it to \`on\`.`;
}

/** Says that the key's field number `index` has only text on one side, and only numbers on the other. */
export function unlikeKeysFault({ keys }: JoinRules, index: number, textSide: JoinSide): string {
  const [left, right] = textSide === LEFT ? ['text', 'numbers'] : ['numbers', 'text'];
  return (
    `join() can match no rows, as "${keys[LEFT][index]}" has only ${left} on the left, and "${keys[RIGHT][index]}" ` +
    `has only ${right} on the right. Give both fields one type, in their datasets or with map().`
  );
}
