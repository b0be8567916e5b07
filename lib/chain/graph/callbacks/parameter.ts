import type { AnyNode, Pattern } from 'acorn';
import { everyOf, isFunction, isTarget, nameOf, type Use } from './syntax.ts';

/** A parameter that is an object, and the variables by which the callback reaches it. */
export class Parameter {
  /** The variable that holds the object, or a copy of all its members but `without`. */
  private whole: { name: string; without: string[]; isCopy: boolean } | undefined;
  /** For each variable that holds one member, that member. */
  private readonly singles = new Map<string, string>();
  /** Members that the pattern takes further apart, or gives a default. */
  private readonly taken = new Set<string>();
  private isUnderstood = true;
  private readonly uses: Use[];

  constructor(pattern: Pattern | undefined, uses: Use[]) {
    if (pattern?.type === 'Identifier') this.whole = { name: pattern.name, without: [], isCopy: false };
    else if (pattern?.type === 'ObjectPattern') this.takeApart(pattern.properties);
    else if (pattern) this.isUnderstood = false;
    const isOwnBinding = ({ node, around }: Use): boolean =>
      (node === pattern || around.some((each) => each === pattern)) && isTarget(node, around);
    this.uses = uses.filter((use) => !isOwnBinding(use));
  }

  get isComparedWithNumber(): boolean {
    const isNumber = (operand: AnyNode): boolean => operand.type === 'Literal' && typeof operand.value === 'number';
    const own = this.uses.filter(({ name }) => name === this.whole?.name);
    if (own.some(({ node, around }) => isTarget(node, around))) return false;
    return own.some(({ around: [by] }) => by.type === 'BinaryExpression' && [by.left, by.right].some(isNumber));
  }

  /** The member whose value an expression is, and the variable in it. */
  memberIn(value: AnyNode): { member: string; variable: AnyNode } | undefined {
    if (value.type === 'Identifier') {
      const member = this.singles.get(value.name);
      const isReassigned = this.uses.some((use) => use.name === value.name && isTarget(use.node, use.around));
      return member === undefined || isReassigned ? undefined : { member, variable: value };
    }
    if (value.type !== 'MemberExpression') return undefined;
    const member = nameOf(value.property, value.computed);
    const isLeftOut = member === undefined || (this.wholeIn(value.object)?.includes(member) ?? true);
    return isLeftOut ? undefined : { member, variable: value.object };
  }

  /** If an expression is the object or a copy of it, the members that it lacks. */
  wholeIn(value: AnyNode): string[] | undefined {
    return value.type === 'Identifier' && value.name === this.whole?.name ? this.whole.without : undefined;
  }

  /** What the callback does with it, apart from the uses that are `skipped`. */
  use(skipped: ReadonlySet<AnyNode>): { members: Set<string> | undefined; assigns: boolean; isCaptured: boolean } {
    const members = new Set(this.taken);
    let [isUnderstood, assigns, isCaptured] = [this.isUnderstood, false, false];
    for (const { name, node, around } of this.uses.filter((each) => !skipped.has(each.node))) {
      const single = this.singles.get(name);
      if (single !== undefined) members.add(single);
      if (name !== this.whole?.name) continue;
      const reached = membersReached(node, around);
      for (const member of reached ?? []) members.add(member);
      isUnderstood &&= reached !== undefined;
      assigns ||= around[0].type === 'MemberExpression' && isTarget(around[0], around.slice(1));
      isCaptured ||= !this.whole.isCopy && around.filter(isFunction).length > 1;
    }
    return { members: isUnderstood ? members : undefined, assigns, isCaptured };
  }

  private takeApart(properties: readonly AnyNode[]): void {
    const without: string[] = [];
    for (const property of properties) {
      const member = property.type === 'Property' ? nameOf(property.key, property.computed) : undefined;
      if (property.type === 'RestElement' && property.argument.type === 'Identifier') {
        this.whole = { name: property.argument.name, without, isCopy: true };
      } else if (property.type === 'Property' && member !== undefined) {
        without.push(member);
        if (property.value.type === 'Identifier') this.singles.set(property.value.name, member);
        else this.taken.add(member);
      } else this.isUnderstood = false;
    }
    if (!this.isUnderstood) this.whole = undefined;
  }
}

/** The members that one use of an object's variable reaches. Undefined if it lets the object itself go elsewhere. */
function membersReached(variable: AnyNode, [parent]: AnyNode[]): string[] | undefined {
  if (parent.type === 'MemberExpression' && parent.object === variable) {
    const member = nameOf(parent.property, parent.computed);
    // A method that every object has, such as hasOwnProperty, may look at any field.
    return member === undefined || member in Object.prototype ? undefined : [member];
  }
  if (parent.type !== 'VariableDeclarator' || parent.init !== variable || parent.id.type !== 'ObjectPattern')
    return undefined;
  return everyOf(parent.id.properties.map((each) => ('key' in each ? nameOf(each.key, each.computed) : undefined)));
}
