import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_TIME } from '../../lib/base/calendar.ts';
import { parseOptions } from '../../lib/base/options.ts';
import { ingest } from '../../lib/ingest/ingest.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { BUDGET_OPTIONS } from '../../lib/script/budget.ts';
import { folderWith } from '../support/run.ts';

const boxes = dataset({ name: 'boxes', fields: { label: field.text(), width: field.number(), depth: field.number() } });

test.each([
  [[['label', 'width']], ['a,1.5,2', 'b,3,?deep']],
  [[['label', 'depth']], ['a,1.5,2']],
])('ingests any dataset in this process, for jobs that need %j', async (neededColumns, rows) => {
  const folder = folderWith({ 'boxes.csv': 'Label;Width;Depth\na;1,5;2\nb;3;deep\n' });
  const request = {
    dataset: boxes,
    inputs: [{ dataset: 'boxes', pattern: join(folder, 'boxes.csv') }],
    output: join(folder, 'clean'),
    overwrite: false,
    columns: undefined,
    period: ALL_TIME,
    periodTexts: {},
    budget: parseOptions(BUDGET_OPTIONS, { maxRejects: '1' }),
    overrides: {},
    neededColumns,
  };
  const ingested = await ingest(request, { signal: new AbortController().signal });
  expect(ingested.rows).toMatchObject({ read: 2, rejected: 1 });
  const [header, ...lines] = readFileSync(join(folder, 'clean/part-00000.csv'), 'utf8').trimEnd().split('\n');
  expect([header, ...lines.sort()]).toEqual(['label,width,depth', ...rows]);
});
