import type { EChartsOption, TooltipComponentOption } from 'echarts';
import type { Measure } from '../../charts/chart.ts';

const FONT_SIZE = 12;
const ruler = document.createElement('canvas').getContext('2d');

/** The room that a chart has, and the style sheet's colours as they are now. */
export interface Look {
  width: number;
  isNarrow: boolean;
  font: string;
  text: string;
  muted: string;
  rule: string;
  surface: string;
  palette: string[];
  /** From cold to hot. */
  heat: string[];
}

export interface Drawing {
  height: number;
  option: EChartsOption;
}

export function lookOf(holder: HTMLElement): Look {
  const style = getComputedStyle(holder);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    width: holder.clientWidth,
    isNarrow: holder.clientWidth < 560,
    font: style.fontFamily,
    text: colour('text'),
    muted: colour('muted'),
    rule: colour('rule'),
    surface: colour('surface'),
    palette: colour('palette').split(/\s+/),
    heat: colour('heat').split(/\s+/),
  };
}

/** In pixels, at the size of a chart's labels. */
export function widestOf(labels: readonly string[], { font }: Look): number {
  if (!ruler) return 0;
  ruler.font = `${FONT_SIZE}px ${font}`;
  return Math.ceil(labels.reduce((widest, label) => Math.max(widest, ruler.measureText(label).width), 0));
}

/** `$1,250.50`, `12%`. A tick is short, as in `1.2M`, and a brief amount is rounded to fit on a bar. */
export function amount(value: number, { unit }: Measure, style: 'exact' | 'tick' | 'brief' = 'exact'): string {
  const size = Math.abs(value);
  const hasCents = unit === '$' && !Number.isInteger(size);
  const formats: Record<typeof style, Intl.NumberFormatOptions> = {
    exact: { minimumFractionDigits: hasCents ? 2 : 0, maximumFractionDigits: 9 },
    tick:
      size >= 10_000 && unit !== '%'
        ? { notation: 'compact', maximumSignificantDigits: 7 }
        : { minimumFractionDigits: hasCents ? 2 : 0, maximumFractionDigits: 9 },
    brief: { minimumFractionDigits: unit === '$' ? 2 : unit ? 1 : 0, maximumFractionDigits: unit === '$' ? 2 : 1 },
  };
  const digits = size.toLocaleString('en-US', formats[style]);
  return `${value < 0 ? '−' : ''}${unit === '$' ? '$' : ''}${digits}${unit === '%' ? '%' : ''}`;
}

export function titleOf({ name, unit }: Measure): string {
  return unit ? `${name} (${unit})` : name;
}

/** What the axes of every chart share. `name` goes under an axis, or `above` it. */
export function axisStyle(name: string, look: Look, place: 'below' | 'above' = 'below'): object {
  return {
    name,
    nameLocation: place === 'below' ? 'middle' : 'end',
    nameGap: place === 'below' ? 28 : 20,
    nameTextStyle: { color: look.muted, align: place === 'below' ? 'center' : 'left' },
    axisLine: { lineStyle: { color: look.rule } },
    axisTick: { alignWithLabel: true, lineStyle: { color: look.rule } },
    splitLine: { lineStyle: { color: look.rule } },
  };
}

export function tickLabels(measure: Measure, look: Look): object {
  return { color: look.muted, hideOverlap: true, formatter: (value: number) => amount(value, measure, 'tick') };
}

/** A tooltip made of text nodes, so that nothing in the data is ever read as HTML. */
export function tooltip(
  trigger: 'item' | 'axis',
  look: Look,
  linesAt: (index: number) => string[],
): TooltipComponentOption {
  return {
    trigger,
    confine: true,
    className: 'tooltip',
    backgroundColor: look.surface,
    borderColor: look.rule,
    textStyle: { color: look.text, fontSize: 13 },
    formatter: (hovered) =>
      linesAt([hovered].flat()[0].dataIndex)
        .filter(Boolean)
        .map((textContent) => Object.assign(document.createElement('div'), { textContent })),
  };
}
