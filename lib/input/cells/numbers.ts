import type { Notation } from '../layout.ts';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DIGITS = /^[+-]?\d+$/;
// Thousands, or India's lakhs and crores, with one mark throughout.
const GROUPED = /^([+-]?[1-9]\d{0,2}([,\s'’])(?:(?:\d{3}\2)*|(?:\d{2}\2)+)\d{3})(\.\d*)?$/;
const CURRENCY = /^(?:US|CA?|AU?|NZ|HK|NT|MX|[RS])?[$€£¥₹₩₽₺₪₫₱฿]\s?|\s?[$€£¥₹₩₽₺₪₫₱฿]$/;
const EXPONENTS: Record<string, number> = { k: 3, K: 3, M: 6, B: 9 };

/** The number that a trimmed cell holds, or NaN. With no `decimal`, one that could be read two ways is NaN too. */
export function parseNumber(text: string, decimal: Notation['decimal']): number {
  if (DIGITS.test(text)) return Number(text);
  if (decimal === 'point') return withPoint(text);
  const withComma = withPoint(withMarksSwapped(text));
  if (decimal === 'comma') return withComma;
  const value = withPoint(text);
  if (Number.isNaN(value)) return withComma;
  return Number.isNaN(withComma) || value === withComma ? value : NaN;
}

/** Like `parseNumber`, for a whole number whose every digit counts. */
export function parseBigint(text: string, decimal: Notation['decimal']): bigint | undefined {
  if (!DIGITS.test(text) && Number.isNaN(parseNumber(text, decimal))) return undefined;
  const plain = plainForm(decimal === 'comma' ? withMarksSwapped(text) : text) ?? '';
  const whole = /^[+-]?\d+(?=(?:\.0*)?$)/.exec(plain)?.[0];
  if (whole !== undefined) return BigInt(whole);
  // A spreadsheet's 1.23457E+18 has lost digits already.
  return plain !== '' && Number.isSafeInteger(Number(plain)) ? BigInt(Number(plain)) : undefined;
}

function withMarksSwapped(text: string): string {
  return text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
}

function withPoint(text: string): number {
  return Number(plainForm(text));
}

/** The number as `Number` reads it. A suffix becomes an exponent, since multiplying would round a second time. */
function plainForm(text: string): string | undefined {
  if (PLAIN.test(text)) return text;
  if (!/\d/.test(text)) return undefined;
  // The sign may stand on either side of the currency's.
  const bare = text.replace(CURRENCY, '');
  const [, sign, signed] = /^([+−-]?)(.*)$/s.exec(bare) as RegExpExecArray;
  const isBracketed = sign === '' && signed.startsWith('(') && signed.endsWith(')');
  const inner = isBracketed ? signed.slice(1, -1).trim() : signed;
  const amount = bare === text ? inner.replace(CURRENCY, '') : inner;
  const exponent = EXPONENTS[amount.at(-1) as string];
  const digits = exponent ? amount.slice(0, -1).trimEnd() : amount;
  const grouped = GROUPED.exec(digits);
  const size = grouped ? grouped[1].replaceAll(grouped[2], '') + (grouped[3] ?? '') : digits;
  const plain = `${isBracketed || sign === '−' ? '-' : sign}${size}${exponent ? `e${exponent}` : ''}`;
  return /^[\d.]/.test(size) && PLAIN.test(plain) ? plain : undefined;
}
