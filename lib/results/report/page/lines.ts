import type { LineSeriesOption, XAXisComponentOption } from 'echarts';
import { shortened } from '../../../base/text.ts';
import type { Lines, Series } from '../../charts/chart.ts';
import { amount, axisStyle, tickLabels, titleOf, tooltip, widestOf, type Drawing, type Look } from './look.ts';

const MOST_MARKED_POINTS = 40;
const LEGEND_ROW = 22;
const DAY = 86_400_000;

export function drawLines(chart: Lines, look: Look): Drawing {
  const { axis, series, measure, scale, range } = chart;
  const names = series.map(({ name }) => shortened(name, 32));
  const legendHeight = series.length > 1 ? legendRows(names, look) * LEGEND_ROW + 6 : 0;
  const [min, max] = range ?? [];
  const readings = (index: number): string[] =>
    series
      .flatMap(({ name, values }) => (values[index] === null ? [] : [{ name, value: values[index] }]))
      .sort((a, b) => b.value - a.value)
      .map(({ name, value }) => `${name}: ${amount(value, measure)}`);
  const plotHeight = series.length > 4 ? 400 : 300;
  return {
    height: plotHeight + legendHeight,
    option: {
      grid: { left: 0, right: 16, top: 36, bottom: 50 + legendHeight },
      legend: {
        show: series.length > 1,
        left: 0,
        right: 0,
        top: plotHeight + 4,
        padding: 0,
        itemGap: 10,
        icon: 'roundRect',
        itemWidth: 14,
        itemHeight: 10,
        textStyle: { color: look.text },
        inactiveColor: look.rule,
        formatter: (name) => shortened(name, 32),
      },
      tooltip: tooltip('axis', look, (index) => [axis.labels[index], ...readings(index)]),
      xAxis: horizontalAxis(chart, look),
      yAxis: {
        ...axisStyle(titleOf(measure), look, 'above'),
        type: scale === 'log' ? 'log' : 'value',
        scale: true,
        min,
        max,
        // The ends of a cut scale fall between the ticks.
        axisLabel: { ...tickLabels(measure, look), showMinLabel: !range, showMaxLabel: !range },
      },
      series: series.map((one, index) => ({ ...lineOf(one, chart, look, min, max), z: 2 + series.length - index })),
    },
  };
}

// A few years are plain labels: a time axis would put months between them.
function usesTime({ axis, times }: Lines): boolean {
  return times !== undefined && times.length > 1 && axis.labels[0].length > 4;
}

function horizontalAxis(chart: Lines, look: Look): XAXisComponentOption {
  const { name, labels } = chart.axis;
  const style = { ...axisStyle(name, look), splitLine: { show: false }, nameGap: 32 };
  const axisLabel = { color: look.muted, hideOverlap: true, margin: 13 };
  if (!usesTime(chart)) return { ...style, type: 'category', data: labels, axisLabel };
  const formatter = { year: '{yyyy}', month: '{MMM} {yyyy}', day: '{MMM} {d}', hour: '{HH}:00' };
  const minInterval = labels[0].length > 10 ? DAY / 24 : labels[0].length > 7 ? DAY : 28 * DAY;
  const splitNumber = look.isNarrow ? 3 : 6;
  return { ...style, type: 'time', minInterval, splitNumber, axisLabel: { ...axisLabel, formatter } };
}

function lineOf(
  { name, values }: Series,
  chart: Lines,
  look: Look,
  min: number = -Infinity,
  max: number = Infinity,
): LineSeriesOption {
  const places = usesTime(chart) ? chart.times : undefined;
  const isMarked = values.length <= MOST_MARKED_POINTS;
  // Of the values beyond a cut scale, a line names its farthest each way.
  const present = values.filter((value) => value !== null).sort((a, b) => a - b);
  const labelled = [present.at(0), present.at(-1)];
  const data = values.map((value, at) => {
    const shown = value === null ? null : Math.min(max, Math.max(min, value));
    const point = { value: [places?.[at] ?? at, shown] };
    if (value !== null && shown !== value) {
      const marked = { ...point, symbol: 'triangle', symbolSize: 12, symbolRotate: value < min ? 180 : 0 };
      if (!labelled.includes(value)) return marked;
      const text = `${chart.series.length > 1 ? `${shortened(name, 24)}: ` : ''}${amount(value, chart.measure, 'brief')}`;
      const position = at < values.length / 2 ? ('right' as const) : ('left' as const);
      const halo = { textBorderColor: look.surface, textBorderWidth: 3 };
      return { ...marked, label: { show: true, position, color: look.text, formatter: () => text, ...halo } };
    }
    // A point with no neighbour has no line to show it.
    const isAlone = (values[at - 1] ?? values[at + 1] ?? null) === null;
    return isMarked || isAlone ? point : { ...point, symbol: 'none' };
  });
  return {
    type: 'line',
    name,
    data,
    symbol: 'circle',
    symbolSize: 5,
    showAllSymbol: true,
    lineStyle: { width: isMarked ? 2 : 1.3 },
    labelLayout: { hideOverlap: true },
    emphasis: { focus: 'series' },
  };
}

function legendRows(names: string[], look: Look): number {
  let [rows, used] = [1, 0];
  for (const name of names) {
    const width = widestOf([name], look) + 30;
    [rows, used] = used + width > look.width ? [rows + 1, width] : [rows, used + width];
  }
  return rows;
}
