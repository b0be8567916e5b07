const UNITS: number[] = [];

/** The shortest decimal that reads back as `value`, never with an exponent. */
export function plainNumber(value: number): string {
  const text = `${value}`;
  if ((value | 0) === value || !text.includes('e')) return text;
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) ?? [];
  const point = Number(exponent) + 1;
  return sign + (point > 0 ? (first + rest).padEnd(point, '0') : `0.${'0'.repeat(-point)}${first}${rest}`);
}

/**
 * Rounds as people do on paper: halves go away from zero, and there is no `-0`. `toFixed` rounds the binary value
 * instead, so it takes 1.00005 down, and it gives large numbers an exponent.
 */
export function fixedNumber(value: number, decimals: number): string {
  const size = Math.abs(value);
  const unit = (UNITS[decimals] ??= 10 ** decimals);
  const scaled = size * unit;
  const units = Math.round(scaled);
  if (decimals <= 15 && scaled < 1e12 && Math.abs(scaled - units) < 0.49) {
    const whole = Math.floor(units / unit);
    const text = decimals === 0 ? `${whole}` : `${whole}.${String(units - whole * unit + unit).slice(1)}`;
    return value < 0 && units > 0 ? `-${text}` : text;
  }
  const digits = roundDigits(size, decimals, scaled < 1e12).padStart(decimals + 1, '0');
  const sign = value < 0 && /[1-9]/.test(digits) ? '-' : '';
  return decimals === 0 ? sign + digits : `${sign}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** `1,234,567`, whatever the locale. */
export function withCommas(count: number): string {
  return plainNumber(count).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** `1 row`, `2,000 rows` */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function roundDigits(size: number, decimals: number, hasSpareDigits: boolean): string {
  // A mean that is exactly a half may have come out a bit or two below it.
  const [whole, fraction = ''] = plainNumber(hasSpareDigits ? Number(size.toPrecision(15)) : size).split('.');
  const kept = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, '0'));
  return String(fraction.charAt(decimals) >= '5' ? kept + 1n : kept);
}

/** `a, b, c and 7 more`. */
export function someOf(names: readonly string[], most: number): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${withCommas(names.length - most)} more` : shown;
}
