// This folder runs in the browser. The build bundles it into dist/report/, and each report carries a copy.
import type * as ECharts from 'echarts';
import type { Chart } from '../../charts/chart.ts';
import { drawColumns, drawRanking } from './bars.ts';
import { drawHeatMap } from './heat-map.ts';
import { drawLines } from './lines.ts';
import { lookOf, type Drawing, type Look } from './look.ts';
import type { SectionData } from './section-data.ts';
import { showTable } from './table.ts';

declare const echarts: typeof ECharts;

for (const section of document.querySelectorAll('section')) {
  const data = JSON.parse(section.querySelector('script')?.textContent ?? '') as SectionData;
  const table = section.querySelector<HTMLElement>('.result');
  if (table) showTable(table, data);
  section.querySelectorAll<HTMLElement>('.chart').forEach((holder, index) => showChart(holder, data.charts[index]));
}

function showChart(holder: HTMLElement, chart: Chart): void {
  const picture = echarts.init(holder, null, { renderer: 'svg', locale: 'EN', height: 1 });
  let drawnWidth = 0;
  const redraw = (): void => {
    const look = lookOf(holder);
    const { height, option } = draw(chart, look);
    drawnWidth = look.width;
    picture.resize({ width: look.width, height });
    const textStyle = { color: look.text, fontFamily: look.font };
    picture.setOption({ animation: false, useUTC: true, color: look.palette, textStyle, ...option }, true);
  };
  redraw();
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
  addEventListener('resize', () => {
    if (holder.clientWidth !== drawnWidth) redraw();
  });
}

function draw(chart: Chart, look: Look): Drawing {
  switch (chart.kind) {
    case 'ranking':
      return drawRanking(chart, look);
    case 'columns':
      return drawColumns(chart, look);
    case 'lines':
      return drawLines(chart, look);
    case 'heat-map':
      return drawHeatMap(chart, look);
  }
}
