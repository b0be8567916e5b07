import { DashboardBuilder, TimePickerBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { counted, withCommas } from '../../base/numbers.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Chart, RecipeFinder } from '../charts/chart.ts';
import { digestOf } from '../digest.ts';
import type { Result } from '../folder.ts';
import type { Manifest } from '../manifest.ts';
import { chartPanel, tablePanel, type PanelBuilder, fieldsOf } from './panels.ts';

const DAY = 86_400_000;
const FULL_WIDTH = 24;

/** The JSON of a dashboard that holds the result's charts, its first rows and how the run went. */
export async function dashboardOf(
  result: Result,
  title: string,
  maxRows: number,
  recipeFor: RecipeFinder,
): Promise<string> {
  const { manifest } = result;
  const { charts, rows, totalRows, notes } = await digestOf(result, maxRows, recipeFor);
  const shown = `${rows.length < totalRows ? `the first ${withCommas(rows.length)} of ` : ''}${counted(totalRows, 'row')}`;
  const panels = [
    ...charts.map(chartPanel),
    tablePanel(`The result: ${shown}`, fieldsOf(manifest.columns, rows)).description(notes.join(' ')),
    runPanel(manifest),
  ];
  // A new export replaces the dashboard that has its uid, and two files with one uid stop Grafana's provisioning.
  // The default title is the same for all of a job's results, so their folders tell those apart.
  const folder = isRemote(result.folder) ? result.folder.replace(/\/+$/, '') : resolve(result.folder);
  const identity = title === manifest.job ? `${title}\n${folder}` : title;
  const dashboard = new DashboardBuilder(title)
    .uid(`mrpipe-${createHash('sha256').update(identity).digest('hex').slice(0, 16)}`)
    .description(manifest.summary)
    .tags(['mrpipe'])
    // Dates were read as written, and are stored as UTC.
    .timezone('utc');
  const span = timeSpanOf(charts);
  if (span) dashboard.time(span);
  else dashboard.timepicker(new TimePickerBuilder().hidden(true));
  for (const [index, panel] of panels.entries()) dashboard.withPanel(panel.id(index + 1).span(FULL_WIDTH));
  return `${JSON.stringify(dashboard.build())}\n`;
}

function runPanel({ inputs, options, counters }: Manifest): PanelBuilder {
  const bytes = inputs.reduce((sum, input) => sum + input.bytes, 0);
  const facts = [
    ['input', `${counted(inputs.length, 'file')}, ${counted(bytes, 'byte')}`],
    ...Object.entries(options).map(([name, value]) => [`--${name}`, String(value)]),
    ...Object.entries(counters.rows).map(([dataset, { read, filtered, rejected }]) => [
      dataset,
      `${counted(read, 'row')} read, ${withCommas(filtered)} filtered, ${withCommas(rejected)} rejected`,
    ]),
    ...Object.entries(counters.job).map(([name, count]) => [name, String(count)]),
  ];
  const columns = ['what', 'value'].map((name) => ({ name, type: 'text' as const }));
  return tablePanel('How the run went', fieldsOf(columns, facts));
}

// Grafana opens on the last six hours, where a result has nothing to show.
function timeSpanOf(charts: Chart[]): { from: string; to: string } | undefined {
  const times = charts.flatMap((chart) => (chart.kind === 'lines' ? (chart.times ?? []) : [])).sort((a, b) => a - b);
  if (times.length === 0) return undefined;
  const [first, last] = [times[0], times[times.length - 1]];
  const margin = (last - first) / 50 || DAY;
  return { from: new Date(first - margin).toISOString(), to: new Date(last + margin).toISOString() };
}
