import { quoteOnOneLine } from '../../base/shell.ts';
import { withVisibleControls } from '../../base/text.ts';
import type { Value } from '../../input/cells/cell.ts';
import { type Declared, rulesOf } from '../declaration.ts';
import { wordsOf } from '../flags.ts';
import type { Inspection } from '../inspect.ts';
import type { Verdict } from '../types/verdict.ts';
import { describeExtent, describeFaults } from './words.ts';

/** A module that exports the declaration. */
export function moduleOf(inspection: Inspection): string {
  const { notes, isComplete } = inspection;
  const remarks = [...(isComplete ? [] : [describeExtent(inspection)]), ...describeFaults(inspection), ...notes];
  return codeOf(inspection, remarks);
}

/** The same, with only some remarks on the file as a whole. */
export function codeOf({ name, columns, overrides }: Inspection, remarks: string[]): string {
  const flags = wordsOf(overrides);
  const lines = [
    "import { dataset, field } from 'mrpipe';",
    '',
    ...remarks.map(comment),
    ...(flags.length > 0 ? [comment(`A run needs these flags: ${quoteOnOneLine(flags)}`)] : []),
    'export const data = dataset({',
    `  name: ${literalOf(name)},`,
    '  fields: {',
    ...columns.flatMap(linesOfField).map((line) => `    ${line}`),
    '  },',
    '});',
  ];
  return lines.map((line) => `${line}\n`).join('');
}

/** JavaScript for a value. Any text is safe in it, and in a terminal. */
export function literalOf(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(literalOf).join(', ')}]`;
  if (typeof value !== 'string') return typeof value === 'bigint' ? `${value}n` : String(value);
  const escaped = JSON.stringify(value).slice(1, -1);
  return `'${withVisibleControls(escaped.replace(/\\.|'/g, (token) => ({ '\\"': '"', "'": "\\'" })[token] ?? token))}'`;
}

/** A name that the user gave with a flag may be no identifier. */
export function keyOf(field: string): string {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(field) ? field : literalOf(field);
}

function comment(text: string): string {
  return `// ${withVisibleControls(text)}`;
}

function linesOfField({ field, naming, verdict }: Declared): string[] {
  return [...verdict.notes.map(comment), `${keyOf(field)}: ${callOf(verdict, naming)},`];
}

function callOf(verdict: Verdict, naming?: Declared['naming']): string {
  const rules = Object.entries(rulesOf(verdict, naming)).map(([rule, value]) => `${rule}: ${literalOf(value)}`);
  const args = [
    ...(verdict.item ? [callOf(verdict.item)] : []),
    ...(rules.length > 0 ? [`{ ${rules.join(', ')} }`] : []),
  ];
  return `field.${verdict.type}(${args.join(', ')})`;
}
