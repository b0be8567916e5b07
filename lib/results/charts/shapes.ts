import { counted, withCommas } from '../../base/numbers.ts';
import { shortened } from '../../base/text.ts';
import type { Axis, Columns, HeatMap, Lines, Measure, Ranking, Series } from './chart.ts';
import type { Leaders, Tally } from './tally.ts';

// Past this ratio between large and small values, a linear scale shows the small ones as nothing.
const LOG_RATIO = 40;
const LOG_NOTE = 'The scale is logarithmic.';
const MOST_COUNTS = 20;
// In steps of the axis. A weekend or a holiday is no break.
const LONGEST_BRIDGED_GAP = 5;

interface Heading {
  title: string;
  measure: Measure;
  notes?: string[];
}

/** `of` names what is ranked, in the plural. */
export function ranking(heading: Heading & { of: string; closeUp?: boolean }, leaders: Leaders): Ranking {
  const { title, measure, of, closeUp, notes = [] } = heading;
  const { entries, offered } = leaders;
  const values = entries.map(({ value }) => value);
  const isLog = values.every((value) => value > 0) && values[0] > LOG_RATIO * values[values.length >> 1];
  return {
    kind: 'ranking',
    title,
    measure,
    axis: { name: of, labels: entries.map(({ label }) => shortened(label, 200)) },
    values,
    details: entries.map(({ detail = '' }) => shortened(detail, 400)),
    scale: closeUp ? 'close-up' : isLog ? 'log' : 'from-zero',
    notes: [
      ...(offered > entries.length ? [`The top ${entries.length} of ${withCommas(offered)} ${of}.`] : []),
      ...(closeUp ? ['The scale does not start at zero.'] : isLog ? [LOG_NOTE] : []),
      ...notes,
    ],
  };
}

export function columns({ title, measure, notes = [] }: Heading, axis: Axis, values: (number | null)[]): Columns {
  return { kind: 'columns', title, measure, notes, axis, values };
}

/** How often each whole number occurs. A long tail is gathered into the last column. */
export function distribution(heading: Heading, name: string, tally: Tally): Columns {
  const numbers = [...tally.totals.keys()].map(Number).sort((a, b) => a - b);
  const span = numbers.length === 0 ? 0 : numbers[numbers.length - 1] - numbers[0] + 1;
  const values = new Array<number>(Math.min(span, MOST_COUNTS)).fill(0);
  for (const [number, total] of tally.totals) values[Math.min(Number(number) - numbers[0], MOST_COUNTS - 1)] += total;
  const labels = values.map((_, i) => `${numbers[0] + i}${i === MOST_COUNTS - 1 && span > MOST_COUNTS ? '+' : ''}`);
  return columns(heading, { name, labels }, values);
}

/** Picks a scale on which both the ordinary values and the outliers can be seen. */
export function lines({ title, measure, notes = [] }: Heading, axis: Axis, series: Series[], times?: number[]): Lines {
  const chart = withBreaks({ kind: 'lines', title, measure, notes, axis, times, series, scale: 'linear' });
  const sorted = sortedValues(series);
  const at = (fraction: number): number => sorted[Math.round(fraction * (sorted.length - 1))];
  if (measure.unit !== '%' && at(0) > 0) {
    const isSpread = at(1) > (series.length > 2 ? LOG_RATIO / 3 : LOG_RATIO) * at(0.25);
    return isSpread ? { ...chart, scale: 'log', notes: [...notes, LOG_NOTE] } : chart;
  }
  const reach = 4 * (at(0.75) - at(0.25));
  const ordinary = sorted.filter((value) => value >= at(0.25) - reach && value <= at(0.75) + reach);
  const [low, high] = [ordinary[0], ordinary[ordinary.length - 1]];
  if (!(reach > 0) || at(1) - at(0) < 3 * (high - low)) return chart;
  const [min, max] = roundedOutward(low, high);
  const beyond = counted(sorted.filter((value) => value < min || value > max).length, 'value');
  return { ...chart, range: [min, max], notes: [...notes, `The scale is cut short of ${beyond}.`] };
}

export function heatMap(
  { title, measure, notes = [] }: Heading,
  axis: Axis,
  rowName: string,
  series: Series[],
): HeatMap {
  const chart: HeatMap = { kind: 'heat-map', title, measure, notes, axis, rowName, series };
  const sorted = sortedValues(series);
  const ceiling = Math.ceil(sorted[Math.floor(0.95 * sorted.length)]);
  return ceiling > 0 && sorted[sorted.length - 1] > 2 * ceiling ? { ...chart, ceiling } : chart;
}

function roundedOutward(low: number, high: number): number[] {
  const step = 10 ** Math.floor(Math.log10((high - low) / 3));
  return [Math.floor(low / step) * step, (Math.floor(high / step) + 1) * step];
}

function sortedValues(series: Series[]): Float64Array {
  return Float64Array.from(series.flatMap(({ values }) => values.filter((value) => value !== null))).sort();
}

// A line across years with no rows would look like data, so an empty point goes into each long gap.
function withBreaks(chart: Lines): Lines {
  const { axis, times, series } = chart;
  if (!times) return chart;
  const steps = times.slice(1).map((time, index) => time - times[index]);
  const usual = steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
  const broken = <T>(items: T[], filler: (index: number) => T): T[] =>
    items.flatMap((item, index) => (steps[index] > LONGEST_BRIDGED_GAP * usual ? [item, filler(index)] : [item]));
  return {
    ...chart,
    axis: { ...axis, labels: broken(axis.labels, () => '…') },
    times: broken(times, (index) => times[index] + usual),
    series: series.map(({ name, values }) => ({ name, values: broken(values, () => null) })),
  };
}
