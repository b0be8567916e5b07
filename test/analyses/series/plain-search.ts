import { compareText } from '../../../lib/base/text.ts';

const COMBINE = { avg: (a, b) => (a + b) / 2, min: Math.min, max: Math.max };

/** The job's definition as three loops: every triple that has a cosine, in the result's order. */
export function plainSearch(stocks, topics, aggregate) {
  const rows = [];
  for (const stock of stocks) {
    for (const a of topics) {
      for (const b of topics) {
        if (compareText(a.name, b.name) >= 0) continue;
        let [xy, xx, yy] = [0, 0, 0];
        stock.values.forEach((x, day) => {
          const y = COMBINE[aggregate](a.values[day], b.values[day]);
          xy += x * y;
          xx += x * x;
          yy += y * y;
        });
        // A power of two changes no digit, and keeps the product of the sums within range.
        const scale = 2 ** -Math.round(Math.log2(xx) / 2);
        const similarity = (xy * scale) / Math.sqrt(xx * scale * scale * yy);
        if (xx > 0 && yy > 0) rows.push([printed(similarity), stock.name, a.name, b.name]);
      }
    }
  }
  return rows.sort(byResultOrder);
}

export const printed = (similarity) => Number(similarity.toFixed(9)) + 0;

export const byResultOrder = (p, q) =>
  q[0] - p[0] || compareText(p[1], q[1]) || compareText(p[2], q[2]) || compareText(p[3], q[3]);
