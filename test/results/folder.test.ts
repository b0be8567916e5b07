import fc from 'fast-check';
import { join } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import { recipeByColumns } from '../../lib/results/charts/any-job.ts';
import { openResult } from '../../lib/results/folder.ts';
import { parseManifest } from '../../lib/results/manifest.ts';
import { lineOrder } from '../../lib/results/merge/cursor.ts';
import { runDetails } from '../../lib/results/report/run-details.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith } from '../support/run.ts';
import { manifestOf, outputFolder } from './support.ts';

const valid = manifestOf('word:text count:integer', '-count word', {
  options: { top: 3, from: '2016', exact: true },
  rejects: [{ dataset: 'lines', file: 'in.txt', line: 2, column: null, reason: 'too short', text: 'x' }],
});

test.each([
  ['no _SUCCESS', { '_manifest.json': JSON.stringify(valid), 'part-00000': '' }, /has no _SUCCESS/],
  ['no manifest', { _SUCCESS: '', 'part-00000': '' }, /has no _manifest\.json/],
  ['nothing in it', {}, /is a file or an empty folder/],
  ['an ingested dataset', { _SUCCESS: '', '_manifest.json': '{"formatVersion":1,"dataset":"prices"}' }, /not a result/],
  ['half a manifest', { _SUCCESS: '', '_manifest.json': '{"formatV' }, /_manifest\.json is damaged: it is not JSON/],
])('a folder with %s is refused', async (_name, files, message) => {
  await expect(openResult(folderWith(files))).rejects.toThrow(message);
});

test('a folder that is not there is refused', async () => {
  await expect(openResult(join(folderWith(), 'out'))).rejects.toThrow(/there is no folder .*out/);
});

test('a newer format is refused as that, whatever else it holds', async () => {
  await expect(openResult(outputFolder({ formatVersion: 2, schema: {} }))).rejects.toThrow(
    /has format version 2, and this mrpipe reads up to version 1\. Upgrade mrpipe\.$/,
  );
});

test.each([
  [{ formatVersion: '1' }, 'formatVersion must be 1'],
  [{ job: undefined }, 'job is missing'],
  [{ columns: [{ name: 'a', type: 'float' }] }, 'columns[0].type must be one of text, integer'],
  [{ columns: [] }, 'it lists no columns'],
  [{ columns: [valid.columns[0], valid.columns[0]] }, 'it lists the column "word" twice'],
  [{ key: ['size'] }, 'its order or key names "size"'],
  [{ counters: { rows: { lines: { read: -1 } }, job: {} } }, 'counters.rows.lines.read must be a count'],
])('a manifest with %j is refused by field', (change, fault) => {
  expect(() => parseManifest(JSON.stringify({ ...valid, ...change }), 'm.json')).toThrow(`m.json is damaged: ${fault}`);
});

test('fields from a later release of the same format are let through', () => {
  expect(parseManifest(JSON.stringify({ ...valid, later: 1 }), 'm.json')).toMatchObject(valid);
});

test('any damage is either refused in words or harmless to every reader', async () => {
  const pathsIn = (value) =>
    typeof value === 'object' && value !== null
      ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
      : [];
  const replacement = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(undefined, '', '__proto__', 'word', 0.5));
  const changed = fc.tuple(fc.constantFrom(...pathsIn(valid)), replacement).map(([path, value]) => {
    const copy = JSON.parse(JSON.stringify(valid));
    path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = value;
    return JSON.stringify(copy);
  });
  const json = JSON.stringify(valid);
  const spliced = fc
    .tuple(fc.nat(json.length), fc.nat(8), fc.string({ maxLength: 3 }))
    .map(([at, length, text]) => json.slice(0, at) + text + json.slice(at + length));
  const seen = { refused: 0, read: 0 };
  await fc.assert(
    fc.asyncProperty(fc.oneof(changed, spliced, fc.json()), async (text) => {
      let manifest;
      try {
        manifest = parseManifest(text, 'm.json');
      } catch (error) {
        seen.refused++;
        return error instanceof Failure && error.message.startsWith('m.json ');
      }
      seen.read++;
      lineOrder(manifest);
      recipeByColumns(manifest);
      return !/\[object Object\]|>undefined</.test((await runDetails({ folder: '', parts: [], manifest })).source);
    }),
    fuzzing(1500),
  );
  expect(Math.min(seen.refused, seen.read)).toBeGreaterThan(0);
});
