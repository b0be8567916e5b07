// What format version 1 stored must stay readable, so these fixtures are never made anew.
import { BSON } from 'mongodb';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { recipeFor } from '../../lib/analyses/catalog.ts';
import { openResult } from '../../lib/results/folder.ts';
import { documentOf } from '../../lib/results/mongodb/documents.ts';
import { markFor } from '../../lib/results/mongodb/export.ts';
import { reportOf } from '../../lib/results/report/report.ts';
import { readRows } from '../../lib/results/rows.ts';
import { mrpipe, root } from '../support/run.ts';
import { printed } from './support.ts';

const output = join(root, 'test/fixtures/format-1/output');

test('an output folder of format 1 is read in its order', async () => {
  expect(JSON.parse(await printed(output, 'json'))).toEqual([
    { size: 3, trend: '2016:+10%', names: ['ACME, INC.', 'BÜCHER AG', 'CARGO\\CO'] },
    { size: 2, trend: '2016:+50%', names: ['FOX', 'GOLF'] },
    { size: 2, trend: '2016:-20%', names: ['DELTA', 'ECHO'] },
  ]);
});

test('its report has its options and rejects', async () => {
  const page = await reportOf([await openResult(output)], 'A title', 10, recipeFor);
  expect(['--min-size', 'prices.csv:16', 'not a number'].filter((text) => !page.includes(text))).toEqual([]);
});

test('its first row becomes the MongoDB document of format 1', async () => {
  const { document, options } = JSON.parse(readFileSync(join(output, '../mongodb.json'), 'utf8'));
  const result = await openResult(output);
  const rows = [];
  for await (const batch of readRows(result)) rows.push(...batch);
  expect(BSON.EJSON.serialize(documentOf(rows[0], 1, result.manifest.columns), { relaxed: false })).toEqual(document);
  expect(markFor(result.manifest.job)).toEqual(options.validator);
});

test("a chain's folder, with the fields that format 1 gained, keeps its types", async () => {
  expect(JSON.parse(await printed(join(output, '../chain-output'), 'json'))).toEqual([
    { word: '', count: 1, repeated: false },
    { word: 'b', count: 2, repeated: true },
  ]);
});

test('a golden case that is a run script still passes', () => {
  expect(mrpipe(['check', join(output, '../script-case')]).stdout).toContain('1 passed, 0 failed');
});
