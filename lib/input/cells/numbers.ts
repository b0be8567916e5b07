import type { Notation } from '../layout.ts';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DIGITS = /^[+-]?\d+$/;
// Thousands, or India's lakhs and crores, with one mark throughout.
const GROUPED = /^([+-]?[1-9]\d{0,2}([,\s'’])(?:(?:\d{3}\2)*|(?:\d{2}\2)+)\d{3})(\.\d*)?$/;

/** The number that a trimmed cell holds, or NaN. With no `decimal`, one that could be read two ways is NaN too. */
export function parseNumber(text: string, decimal: Notation['decimal']): number {
  if (DIGITS.test(text)) return Number(text);
  if (decimal === 'point') return withPoint(text);
  const withComma = withPoint(text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.')));
  if (decimal === 'comma') return withComma;
  const value = withPoint(text);
  if (Number.isNaN(value)) return withComma;
  return Number.isNaN(withComma) || value === withComma ? value : NaN;
}

function withPoint(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  if (text.startsWith('−')) return withPoint(`-${text.slice(1)}`);
  const match = GROUPED.exec(text);
  return match ? Number(match[1].replaceAll(match[2], '') + (match[3] ?? '')) : NaN;
}
