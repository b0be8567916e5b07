import { type AnyNode, type Function as FunctionSyntax, parseExpressionAt } from 'acorn';

/** A method's text has no `function`, and a bound or built-in function has no text at all. */
export function parsed(text: string): FunctionSyntax | undefined {
  for (const wrapped of [text, `{${text}}`]) {
    try {
      const found = parseExpressionAt(wrapped, 0, { ecmaVersion: 'latest' });
      const inner =
        found.type === 'ObjectExpression' && 'value' in found.properties[0] ? found.properties[0].value : found;
      if (isFunction(inner)) return inner;
    } catch {
      // The next way of reading it may work.
    }
  }
  return undefined;
}

export function isFunction(node: AnyNode): node is AnyNode & FunctionSyntax {
  return ['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration'].includes(node.type);
}

/** One place where a variable's name stands. */
export interface Use {
  name: string;
  node: AnyNode;
  /** The nodes around it, the innermost first. */
  around: AnyNode[];
}

export function* childrenOf(node: AnyNode): Generator<AnyNode> {
  for (const [role, value] of Object.entries(node)) {
    const isMemberName = (role === 'property' || role === 'key') && !(node as { computed?: boolean }).computed;
    if (isMemberName) continue;
    for (const child of [value].flat() as (AnyNode | null)[]) if (typeof child?.type === 'string') yield child;
  }
}

export function usesIn(node: AnyNode | FunctionSyntax, around: AnyNode[] = []): Use[] {
  const here = node as AnyNode;
  if (here.type === 'Identifier') return [{ name: here.name, node: here, around }];
  return [...childrenOf(here)].flatMap((child) => usesIn(child, [here, ...around]));
}

/** Whether a name or a member is declared, assigned or deleted where it stands. */
export function isTarget(node: AnyNode, [parent, outer]: AnyNode[]): boolean {
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'VariableDeclarator':
    case 'ClassDeclaration':
      return parent.id === node;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'Property':
      return outer.type === 'ObjectPattern' && parent.value === node;
    default:
      if (isFunction(parent)) return parent.body !== node;
      return ['UpdateExpression', 'ArrayPattern', 'RestElement', 'CatchClause'].includes(parent.type);
  }
}

/** The name of a member or a property, unless it is worked out as the code runs. */
export function nameOf(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'Identifier' && !isComputed) return key.name;
  return key.type === 'Literal' && ['string', 'number'].includes(typeof key.value) ? String(key.value) : undefined;
}

export function everyOf<Item>(items: (Item | undefined)[]): Item[] | undefined {
  return items.includes(undefined) ? undefined : (items as Item[]);
}
