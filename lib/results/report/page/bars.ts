import type { Columns, Ranking } from '../../charts/chart.ts';
import { amount, axisStyle, tickLabels, titleOf, tooltip, widestOf, type Drawing, type Look } from './look.ts';

const AXIS_HEIGHT = 50;

export function drawRanking({ axis, values, details, measure, scale }: Ranking, look: Look): Drawing {
  const amounts = values.map((value) => amount(value, measure));
  const labelWidth = widestOf(axis.labels, look) + 4;
  // Long labels go above their bars, where they have the whole width.
  const isStacked = labelWidth > look.width * 0.45;
  const left = isStacked ? 12 : labelWidth + 10;
  const right = widestOf(amounts, look) + 16;
  const label = {
    show: true,
    position: 'right' as const,
    color: look.text,
    formatter: ({ dataIndex }: { dataIndex: number }) => amounts[dataIndex],
  };
  const placement = isStacked
    ? { inside: true, margin: 0, verticalAlign: 'bottom' as const, padding: [0, 0, 9, 0], width: look.width - left }
    : { width: labelWidth };
  return {
    height: values.length * (isStacked ? 44 : 26) + AXIS_HEIGHT + 10,
    option: {
      grid: { left, right, top: 10, bottom: AXIS_HEIGHT, outerBoundsMode: 'none' },
      tooltip: tooltip('axis', look, (i) => [axis.labels[i], `${measure.name}: ${amounts[i]}`, details[i]]),
      xAxis: {
        ...axisStyle(titleOf(measure), look),
        type: scale === 'log' ? 'log' : 'value',
        scale: scale === 'close-up',
        splitNumber: look.isNarrow ? 2 : 5,
        minInterval: wholeSteps(values),
        splitLine: { show: !isStacked, lineStyle: { color: look.rule } },
        axisLabel: { ...tickLabels(measure, look), alignMinLabel: isStacked ? 'left' : 'center' },
      },
      yAxis: {
        type: 'category',
        data: axis.labels,
        inverse: true,
        axisLine: { show: false },
        axisTick: { show: false },
        axisPointer: { type: 'shadow' },
        axisLabel: { color: look.text, interval: 0, overflow: 'truncate', ellipsis: '…', ...placement },
      },
      series:
        scale === 'from-zero'
          ? { type: 'bar', data: values, label, barWidth: isStacked ? 12 : 16, itemStyle: { borderRadius: 2 } }
          : [
              // A thin line leads the eye from a label to its dot.
              { type: 'bar', data: values, barWidth: 2, itemStyle: { color: look.rule }, silent: true },
              {
                type: 'scatter',
                data: values,
                label,
                symbolSize: 11,
                itemStyle: { opacity: 1, color: look.palette[0] },
              },
            ],
    },
  };
}

export function drawColumns({ axis, values, measure }: Columns, look: Look): Drawing {
  const amounts = values.map((value) => (value ? amount(value, measure, 'brief') : ''));
  const hasRoom = (widestOf(amounts, look) + 4) * values.length < look.width - 60;
  const exact = (value: number | null): string => (value === null ? 'none' : amount(value, measure));
  return {
    height: 300,
    option: {
      grid: { left: 0, right: 8, top: 36, bottom: AXIS_HEIGHT },
      tooltip: tooltip('axis', look, (i) => [
        `${axis.name}: ${axis.labels[i]}`,
        `${measure.name}: ${exact(values[i])}`,
      ]),
      xAxis: {
        ...axisStyle(axis.name, look),
        type: 'category',
        data: axis.labels,
        axisPointer: { type: 'shadow' },
        axisLabel: { color: look.muted, hideOverlap: true },
      },
      yAxis: {
        ...axisStyle(titleOf(measure), look, 'above'),
        minInterval: wholeSteps(values),
        axisLabel: tickLabels(measure, look),
      },
      series: {
        type: 'bar',
        data: values,
        barMaxWidth: 56,
        itemStyle: { borderRadius: 2 },
        label: { show: hasRoom, position: 'top', color: look.text, formatter: ({ dataIndex }) => amounts[dataIndex] },
      },
    },
  };
}

// Counts get no ticks at halves.
function wholeSteps(values: (number | null)[]): number | undefined {
  return values.every((value) => Number.isInteger(value ?? 0)) ? 1 : undefined;
}
