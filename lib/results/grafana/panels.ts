import * as barchart from '@grafana/grafana-foundation-sdk/barchart';
import * as common from '@grafana/grafana-foundation-sdk/common';
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import {
  FieldColorBuilder,
  FieldColorModeId,
  PanelBuilder as AnyPanelBuilder,
} from '@grafana/grafana-foundation-sdk/dashboard';
import type { ResultColumn } from '../../protocol/columns.ts';
import { isNumeric } from '../../script/result-columns.ts';
import type { Axis, Chart, Columns, HeatMap, Lines, Ranking, Series } from '../charts/chart.ts';
import type { Row } from '../rows.ts';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';

export type PanelBuilder = barchart.PanelBuilder | timeseries.PanelBuilder | AnyPanelBuilder;

const TABLE_CELLS = {
  align: 'auto',
  cellOptions: { type: common.TableCellDisplayMode.Auto },
  inspect: true,
  filterable: true,
};
const UNITS = { '%': 'percent', $: 'currencyUSD', none: 'locale' };

export function chartPanel(chart: Chart): PanelBuilder {
  const panel =
    chart.kind === 'lines' ? linesPanel(chart) : chart.kind === 'heat-map' ? heatPanel(chart) : barsPanel(chart);
  const isCloseUp = chart.kind === 'ranking' && chart.scale === 'close-up';
  return panel
    .title(chart.title)
    .description(chart.notes.join(' '))
    .datasource(BUILT_IN_SOURCE)
    .unit(isCloseUp ? 'none' : UNITS[chart.measure.unit ?? 'none']);
}

export function tablePanel(title: string, fields: Field[]): AnyPanelBuilder {
  // Grafana's rows are about 36 pixels high, and its grid's 38.
  const height = Math.min(fields[0].values.length, 12) + 3;
  // Not the SDK's table builder, which always adds a footer that the schema no longer has.
  const options = { frameIndex: 0, showHeader: true, cellHeight: common.TableCellHeight.Sm };
  return new AnyPanelBuilder()
    .type('table')
    .options(options)
    .custom(TABLE_CELLS)
    .title(title)
    .datasource(BUILT_IN_SOURCE)
    .withTarget(snapshotOf(fields))
    .height(height);
}

function barsPanel(chart: Ranking | Columns): barchart.PanelBuilder {
  const { axis, measure, values } = chart;
  const scale = chart.kind === 'ranking' ? chart.scale : 'from-zero';
  const panel = new barchart.PanelBuilder()
    .withTarget(snapshotOf([labelsOf(axis), numbersOf({ name: measure.name, values })]))
    .orientation(chart.kind === 'ranking' ? common.VizOrientation.Horizontal : common.VizOrientation.Vertical)
    .xTickLabelSpacing(chart.kind === 'columns' && values.length > 24 ? 100 : 0)
    .xTickLabelMaxLength(60)
    .axisLabel(measure.name)
    .scaleDistribution(scaleOf(scale === 'log'))
    .legend(legendOf(false))
    .tooltip(tooltipOf())
    .height(chart.kind === 'ranking' ? Math.ceil(values.length * 0.6) + 4 : 9);
  if (scale === 'close-up') return panel.decimals(6);
  return scale === 'log' ? panel : panel.axisSoftMin(0);
}

function linesPanel({ axis, times, series, measure, scale, range }: Lines): PanelBuilder {
  // Grafana draws lines only over time.
  if (!times) return tablePanel('', [labelsOf(axis), ...series.map(numbersOf)]);
  const panel = new timeseries.PanelBuilder()
    .withTarget(snapshotOf([{ name: axis.name, type: 'time', values: times }, ...series.map(numbersOf)]))
    .axisLabel(measure.name)
    .scaleDistribution(scaleOf(scale === 'log'))
    .legend(legendOf(series.length > 1))
    .tooltip(tooltipOf())
    .height(11);
  return range ? panel.min(range[0]).max(range[1]) : panel;
}

// Grafana's heat map wants time along one side, so this is a table whose cells are coloured by value.
function heatPanel({ axis, series, rowName, ceiling }: HeatMap): AnyPanelBuilder {
  const cells = axis.labels.map((name, index) =>
    numbersOf({ name, values: series.map(({ values }) => values[index]) }),
  );
  const minWidth = Math.max(64, 9 * Math.max(...axis.labels.map((label) => label.length)));
  const colouring = {
    type: common.TableCellDisplayMode.ColorBackground,
    mode: common.TableCellBackgroundDisplayMode.Basic,
  };
  const panel = tablePanel('', [labelsOf({ name: rowName, labels: series.map(({ name }) => name) }), ...cells])
    .colorScheme(new FieldColorBuilder().mode(FieldColorModeId.ContinuousBlues))
    .min(0)
    .custom({ ...TABLE_CELLS, inspect: false, filterable: false, minWidth })
    .overrideByFieldType('number', [{ id: 'custom.cellOptions', value: colouring }])
    .overrideByFieldType('string', [{ id: 'custom.width', value: 240 }])
    .height(series.length + 3);
  return ceiling ? panel.max(ceiling) : panel;
}

function labelsOf({ name, labels }: Axis): Field {
  return { name, type: 'string', values: labels };
}

function numbersOf({ name, values }: Series): Field {
  return { name, type: 'number', values };
}

function scaleOf(isLog: boolean): common.ScaleDistributionConfigBuilder {
  const scale = new common.ScaleDistributionConfigBuilder();
  return isLog ? scale.type(common.ScaleDistribution.Log).log(10) : scale.type(common.ScaleDistribution.Linear);
}

function legendOf(isShown: boolean): common.VizLegendOptionsBuilder {
  return new common.VizLegendOptionsBuilder()
    .showLegend(isShown)
    .displayMode(common.LegendDisplayMode.List)
    .placement(common.LegendPlacement.Bottom);
}

function tooltipOf(): common.VizTooltipOptionsBuilder {
  return new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi).sort(common.SortOrder.Descending);
}

/** The data source that every Grafana has. */
const BUILT_IN_SOURCE = { type: 'grafana', uid: 'grafana' };

interface Field {
  name: string;
  type: 'string' | 'number' | 'time';
  values: (string | number | null)[];
  decimals?: number;
}

/** A query that carries its own answer, as Grafana's snapshots do, so a dashboard needs no database behind it. */
function snapshotOf(fields: Field[]): Builder<Dataquery> {
  const frame = {
    schema: { refId: 'A', fields: fields.map(({ name, type, decimals }) => ({ name, type, config: { decimals } })) },
    data: { values: fields.map(({ values }) => values) },
  };
  const query = { refId: 'A', datasource: BUILT_IN_SOURCE, queryType: 'snapshot', snapshot: [frame] };
  return { build: () => ({ ...query, _implementsDataqueryVariant: () => {} }) };
}

/** A column of numbers that a double would round stays text. */
export function fieldsOf(columns: readonly ResultColumn[], rows: readonly Row[]): Field[] {
  return columns.map((column, index): Field => {
    const { name, decimals = column.type === 'integer' ? 0 : undefined } = column;
    const cells = rows.map((row) => row[index]);
    const isExact = (cell: string): boolean => cell.replace(/\D/g, '').length <= 15;
    if (!isNumeric(column) || !cells.every(isExact)) return { name, type: 'string', values: cells };
    return { name, type: 'number', decimals, values: cells.map((cell) => (cell === '' ? null : Number(cell))) };
  });
}
