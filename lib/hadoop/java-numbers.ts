/** As Java prints a double: `3.0`, `1.0E7`. */
export function formatDouble(number: number): string {
  const size = Math.abs(number);
  if (!Number.isFinite(number)) return String(number);
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return withPoint(String(number));
  // Java prints two digits or more, so it gives the nearest two even where one would do, as in 4.9E-324.
  const shortest = number.toExponential();
  const [digits, exponent] = (shortest.includes('.') ? shortest : number.toExponential(1)).split('e');
  return `${digits}E${Number(exponent)}`;
}

/** The same, where a zero may be negative. */
export function formatReal(number: number): string {
  return Object.is(number, -0) ? '-0.0' : formatDouble(number);
}

/** As Java prints a float: with the fewest digits that tell it from its neighbours. */
export function formatFloat(float: number): string {
  for (let digits = 2; digits <= 9; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Object.is(Math.fround(rounded), float)) return formatReal(rounded);
  }
  return formatReal(float);
}
