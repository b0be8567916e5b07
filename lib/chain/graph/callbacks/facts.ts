import type { AnyNode, Function as FunctionSyntax, ObjectExpression } from 'acorn';
import { Parameter } from './parameter.ts';
import { childrenOf, everyOf, isFunction, nameOf, parsed, usesIn } from './syntax.ts';

// A callback's source text often shows which fields it reads and makes. Whatever is not understood counts as reading
// any field and making unknown ones, so a wrong guess can only be a cautious one.

/** A field that a callback makes, or all of its row's fields but some. `from` is the field that it only passes on. */
export type MadeField = { name: string; from?: string } | { rowWithout: readonly string[] };

export interface CallbackFacts {
  /** The fields that it reads, beside those that it only passes on. Undefined if it may read any. */
  reads: ReadonlySet<string> | undefined;
  /** Its text assigns to a field of the row. One that hands its row to other code may change it too. */
  assigns: boolean;
  /** It neither changes its row nor keeps it past the call. */
  onlyLooks: boolean;
  /** The members of the task that it uses. Undefined if it may use any. */
  taskMembers: ReadonlySet<string> | undefined;
  /** It compares its task with a number, as if that were an index. */
  takesIndex: boolean;
  /** The fields of each object that it may give. Undefined unless the text shows all those. */
  makes: readonly (readonly MadeField[])[] | undefined;
}

export const NOTHING_KNOWN: CallbackFacts = {
  reads: undefined,
  assigns: false,
  onlyLooks: false,
  taskMembers: undefined,
  takesIndex: false,
  makes: undefined,
};

/** How a verb calls its callback. */
export interface Signature {
  /** The places of the row, if it gets one, and of the task among the parameters. */
  row?: number;
  task: number;
  /** Whether what it returns is a row, several rows, or some other value. */
  gives: 'row' | 'rows' | 'value';
}

export function readCallback(callback: (...args: never[]) => unknown, signature: Signature): CallbackFacts {
  const syntax = parsed(Function.prototype.toString.call(callback));
  if (!syntax || syntax.params.some(({ type }) => type === 'RestElement')) return NOTHING_KNOWN;
  const uses = usesIn(syntax);
  if (uses.some(({ name }) => name === 'arguments' || name === 'eval')) return NOTHING_KNOWN;

  const row = new Parameter(syntax.params.at(signature.row ?? Infinity), uses);
  const task = new Parameter(syntax.params.at(signature.task), uses);
  const outputs = signature.gives === 'value' ? undefined : outputsOf(syntax, signature.gives);
  const passedOn = new Set<AnyNode>();
  const makes = outputs && everyOf(outputs.map((output) => fieldsOf(output, row, passedOn)));
  const direct = row.use(makes ? passedOn : new Set());
  // A row that may have changed no longer has the values that it came with.
  const isUnchanged = direct.members !== undefined && !direct.assigns;
  const isPaused = syntax.async || syntax.generator;
  const isPassedWhole = makes?.flat().some((field) => 'rowWithout' in field);
  return {
    reads: isUnchanged ? direct.members : undefined,
    assigns: direct.assigns,
    onlyLooks: isUnchanged && !isPaused && !direct.isCaptured && !isPassedWhole,
    taskMembers: task.use(new Set()).members,
    takesIndex: task.isComparedWithNumber,
    makes: isUnchanged ? makes : makes?.map((fields) => fields.map(withoutOrigin)),
  };
}

function withoutOrigin(field: MadeField): MadeField {
  return 'name' in field ? { name: field.name } : field;
}

/** The expressions that a callback may give as rows. */
function outputsOf(syntax: FunctionSyntax, gives: 'row' | 'rows'): AnyNode[] {
  // The function itself stands for an output whose fields no text shows.
  const notUnderstood = [syntax as AnyNode];
  const givenIn = (node: AnyNode): AnyNode[] => {
    if (isFunction(node)) return [];
    if (node.type === 'YieldExpression') return [node.delegate || !node.argument ? node : node.argument];
    if (node.type === 'ReturnStatement' && !syntax.generator) return node.argument ? [node.argument] : [];
    return [...childrenOf(node)].flatMap(givenIn);
  };
  const choicesOf = (value: AnyNode): AnyNode[] => {
    if (value.type === 'ConditionalExpression') return [value.consequent, value.alternate].flatMap(choicesOf);
    if (value.type === 'SequenceExpression') return value.expressions.slice(-1).flatMap(choicesOf);
    return isReject(value) ? [] : [value];
  };
  const itemsOf = (value: AnyNode): AnyNode[] => {
    if (gives === 'row' || syntax.generator) return [value];
    if (value.type === 'ArrayExpression') return value.elements.flatMap((item) => choicesOf(item ?? value));
    // A variable may hold a list here, and must not pass for the row.
    return value.type === 'ObjectExpression' || isNothing(value) ? [value] : notUnderstood;
  };
  if (syntax.generator && gives === 'row') return notUnderstood;
  const { body } = syntax;
  return (body.type === 'BlockStatement' ? givenIn(body) : [body]).flatMap(choicesOf).flatMap(itemsOf);
}

function isNothing(value: AnyNode): boolean {
  if (value.type === 'UnaryExpression') return value.operator === 'void';
  return value.type === 'Literal' ? value.raw === 'null' : value.type === 'Identifier' && value.name === 'undefined';
}

function isReject(value: AnyNode): boolean {
  if (value.type !== 'CallExpression') return false;
  const { callee } = value;
  const name = callee.type === 'MemberExpression' ? nameOf(callee.property, callee.computed) : nameOf(callee, false);
  return name === 'reject';
}

/** Adds to `passedOn` the variables that only carry the row's fields into the output. */
function fieldsOf(output: AnyNode, row: Parameter, passedOn: Set<AnyNode>): MadeField[] | undefined {
  const wholeRow = (value: AnyNode): MadeField | undefined => {
    const rowWithout = row.wholeIn(value);
    if (rowWithout) passedOn.add(value);
    return rowWithout && { rowWithout };
  };
  const fieldOf = (property: ObjectExpression['properties'][number]): MadeField | undefined => {
    if (property.type === 'SpreadElement') return wholeRow(property.argument);
    const name = nameOf(property.key, property.computed);
    if (name === undefined || name === '__proto__' || property.kind !== 'init') return undefined;
    const found = row.memberIn(property.value);
    if (found) passedOn.add(found.variable);
    return { name, from: found?.member };
  };
  if (isNothing(output)) return [];
  return everyOf(output.type === 'ObjectExpression' ? output.properties.map(fieldOf) : [wholeRow(output)]);
}
