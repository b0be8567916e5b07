import type { HeatMap } from '../../charts/chart.ts';
import { amount, axisStyle, tooltip, widestOf, type Drawing, type Look } from './look.ts';

const ROW_HEIGHT = 22;
const SCALE_HEIGHT = 46;
const LONGEST_LABEL = 150;

export function drawHeatMap({ axis, series, measure, rowName, ceiling }: HeatMap, look: Look): Drawing {
  const names = series.map(({ name }) => name);
  const cells = series.flatMap(({ values }, y) =>
    values.flatMap((value, x) => (value === null ? [] : [[x, y, value]])),
  );
  const highest = cells.reduce((most, [, , value]) => Math.max(most, value), 0);
  const left = Math.min(widestOf(names, look) + 12, look.width * (look.isNarrow ? 0.42 : 0.3));
  const cellWidth = (look.width - left) / axis.labels.length;
  // Hours and days may be thinned out, but every name must be there, so names stand upright.
  const areNames = axis.labels.some((label) => !/^[\d-]+$/.test(label));
  const labelHeight = areNames ? Math.min(widestOf(axis.labels, look) + 4, LONGEST_LABEL) : 14;
  const bottom = labelHeight + 38;
  const upright = { interval: 0, rotate: 90, width: labelHeight, overflow: 'truncate' as const, ellipsis: '…' };
  const describe = ([x, y, value]: number[]): string[] => [
    `${rowName}: ${names[y]}`,
    `${axis.name}: ${axis.labels[x]}`,
    `${measure.name}: ${amount(value, measure)}`,
  ];
  return {
    height: SCALE_HEIGHT + series.length * ROW_HEIGHT + bottom,
    option: {
      grid: { left, right: 2, top: SCALE_HEIGHT, bottom, outerBoundsMode: 'none' },
      tooltip: tooltip('item', look, (index) => describe(cells[index])),
      visualMap: {
        min: 0,
        max: ceiling ?? (highest || 1),
        orient: 'horizontal',
        right: 0,
        top: 8,
        padding: 0,
        itemWidth: 12,
        itemHeight: look.isNarrow ? 80 : 160,
        text: [ceiling ? `${amount(ceiling, measure)}+` : amount(highest, measure, 'brief'), `${measure.name}:  0`],
        textStyle: { color: look.muted },
        formatter: (value) => amount(Number(value), measure, 'brief'),
        inRange: { color: look.heat },
      },
      xAxis: {
        ...axisStyle(axis.name, look),
        type: 'category',
        data: axis.labels,
        nameGap: labelHeight + 16,
        nameMoveOverlap: false,
        axisLabel: areNames
          ? { color: look.text, ...upright }
          : { color: look.muted, hideOverlap: true, alignMaxLabel: 'right' },
      },
      yAxis: {
        type: 'category',
        data: names,
        inverse: true,
        axisLine: { show: false },
        axisTick: { show: false },
        axisLabel: { color: look.text, interval: 0, width: left - 8, overflow: 'truncate', ellipsis: '…' },
      },
      series: {
        type: 'heatmap',
        data: cells,
        progressive: 0,
        itemStyle: { borderColor: look.surface, borderWidth: cellWidth > 6 ? 1 : 0 },
        label: {
          show: cellWidth > widestOf([amount(highest, measure, 'brief')], look) + 8 && !measure.unit,
          fontSize: 11,
        },
      },
    },
  };
}
