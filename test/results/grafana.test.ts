import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { openResult } from '../../lib/results/folder.ts';
import { recipeFor } from '../../lib/analyses/catalog.ts';
import { dashboardOf } from '../../lib/results/grafana/dashboard.ts';
import { execute, folderWith, root } from '../support/run.ts';
import { SAMPLES, sampleFolder } from './samples.ts';
import { manifestOf, outputFolder } from './support.ts';

const dashboard = async (folder, title = 'A title') =>
  JSON.parse(await dashboardOf(await openResult(folder), title, 100, recipeFor));
const frameOf = (panel) => panel.targets[0].snapshot[0];

// Grafana publishes its schema as TypeScript types, so the compiler is the validator.
const SCHEMA = `
import type * as schema from '@grafana/schema';
import type * as bars from '@grafana/schema/dist/esm/raw/composable/barchart/panelcfg/x/BarChartPanelCfg_types.gen';
import type * as table from '@grafana/schema/dist/esm/raw/composable/table/panelcfg/x/TablePanelCfg_types.gen';
import type * as lines from '@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen';
type Json<T> = T extends string ? \`\${T}\` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;
type Panel<Type, Options, Custom> = Omit<schema.Panel, 'type' | 'options' | 'fieldConfig' | 'targets'> & {
  type: Type;
  options: Options;
  fieldConfig: Omit<schema.FieldConfigSource, 'defaults'> & {
    defaults: Omit<schema.FieldConfig, 'custom'> & { custom: Custom };
  };
  targets: (schema.DataQuery & { snapshot: unknown[] })[];
};
export interface Panels {
  barchart: Json<Panel<'barchart', bars.Options, bars.FieldConfig>>;
  timeseries: Json<Panel<'timeseries', lines.Options, lines.FieldConfig>>;
  table: Json<Panel<'table', table.Options, table.FieldConfig>>;
}
export type Dashboard = Json<schema.Dashboard>;
`;

/** The compiler's complaints, by dashboard. */
function checkAgainstSchema(dashboards) {
  const sources = Object.entries(dashboards).map(([name, { panels, ...rest }]) => [
    `${name}.ts`,
    [
      "import type { Dashboard, Panels } from './schema';",
      `(${JSON.stringify(rest)}) satisfies Dashboard;`,
      ...panels.map((panel) => `(${JSON.stringify(panel)}) satisfies Panels['${panel.type}'];`),
    ].join('\n'),
  ]);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ['es2020'],
    module: 'preserve',
  };
  const folder = folderWith({
    'schema.ts': SCHEMA,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(sources),
  });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const { stdout } = execute(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd: folder });
  return Object.fromEntries(
    stdout
      .split(/\n(?=\S)/)
      .filter(Boolean)
      .map((error) => [error.split('.ts')[0], error]),
  );
}

test("every job's dashboard fits Grafana's published schema, and broken ones do not", async () => {
  const good = {};
  for (const job of Object.keys(SAMPLES)) good[job.split('/')[1]] = await dashboard(sampleFolder(job));
  good.empty = await dashboard(sampleFolder('taxi/monthly-tips', ''));
  const broken = (name, damage) => {
    const copy = structuredClone(good[name]);
    damage(copy);
    return copy;
  };
  const bad = {
    'no-version': broken('top-growth', (json) => delete json.schemaVersion),
    'plug-in-panel': broken('top-growth', (json) => (json.panels[0].type = 'echarts')),
    'wrong-choice': broken('top-growth', (json) => (json.panels[0].options.orientation = 'sideways')),
    'unknown-option': broken('align', (json) => (json.panels[0].fieldConfig.defaults.custom.thickness = 2)),
  };
  const complaints = checkAgainstSchema({ ...good, ...bad });
  expect(complaints).toEqual(
    Object.fromEntries(Object.keys(bad).map((name) => [name, expect.stringContaining('error TS')])),
  );
});

test('a dashboard carries its rows, for the data source that every Grafana has', async () => {
  const { panels, time, timezone } = await dashboard(sampleFolder('stocks/sector-trends'));
  expect(panels.map(({ type }) => type)).toEqual(['timeseries', 'timeseries', 'timeseries', 'table', 'table']);
  for (const panel of panels) {
    expect(panel.datasource).toEqual({ type: 'grafana', uid: 'grafana' });
    expect(panel.targets).toMatchObject([{ queryType: 'snapshot' }]);
    expect(frameOf(panel).data.values).toHaveLength(frameOf(panel).schema.fields.length);
  }
  const years = [Date.UTC(2016, 0), Date.UTC(2017, 0)];
  expect(frameOf(panels[0]).data.values).toEqual([years, [5, -3], [null, 8]]);
  expect(frameOf(panels[3]).data.values[0]).toEqual(['ENERGY', 'ENERGY', 'N/A']);
  expect([timezone, Date.parse(time.from) < years[0], Date.parse(time.to) > years[1]]).toEqual(['utc', true, true]);
  const tops = panels.map(({ gridPos }) => gridPos.y);
  expect(tops.slice(1)).toEqual(panels.slice(0, -1).map(({ gridPos }) => gridPos.y + gridPos.h));
});

test('numbers that a double would round stay text, and rows left out are announced', async () => {
  const { panels } = await dashboard(outputFolder(manifestOf('n:integer'), '9007199254740993\n'.repeat(101)));
  expect(panels.at(-2).title).toBe('The result: the first 100 of 101 rows');
  expect(frameOf(panels.at(-2)).data.values[0][0]).toBe('9007199254740993');
});

test('the uid follows the title', async () => {
  const folder = sampleFolder('series/align');
  const [a, again, b] = await Promise.all(['a', 'a', 'b'].map(async (title) => (await dashboard(folder, title)).uid));
  expect(a).toMatch(/^[\w-]{1,40}$/);
  expect([again === a, b === a]).toEqual([true, false]);
});

test('under the default title, two results of one job have a uid each', async () => {
  const [one, other] = ['1\n', '2\n'].map((rows) => outputFolder(manifestOf('n:integer'), rows));
  const uidOf = async (folder) => (await dashboard(folder, manifestOf('n:integer').job)).uid;
  expect(await uidOf(`${one}/`)).toBe(await uidOf(one));
  expect(await uidOf(other)).not.toBe(await uidOf(one));
});

test("the compose profile listens on loopback only, and mounts the dashboards where Grafana's provider looks", () => {
  const read = (path) => parse(readFileSync(join(root, path), 'utf8'));
  const { mongodb, grafana } = read('docker-compose.yml').services;
  for (const service of [mongodb, grafana]) {
    expect(service).toMatchObject({ profiles: ['results'], ports: [expect.stringMatching(/^127\.0\.0\.1:/)] });
  }
  const [provider] = read('docker/grafana/provisioning/dashboards/mrpipe.yml').providers;
  expect(grafana.volumes).toEqual([
    './docker/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro',
    expect.stringMatching(new RegExp(`docker/grafana/dashboards}?:${provider.options.path}:ro$`)),
  ]);
});
