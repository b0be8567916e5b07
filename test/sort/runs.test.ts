import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { keyEndOf } from '../../lib/hadoop/fields.ts';
import { partitionerOf } from '../../lib/hadoop/partitioners.ts';
import { mergeRuns } from '../../lib/sort/merge.ts';
import { RunWriter } from '../../lib/sort/run-writer.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith } from '../support/run.ts';

const ONE = { reducers: 1, keyFields: 1 };

/** Lines are Latin-1 here, a character for each byte. */
function runsOf(lines, { memory = 1 << 20, batch = 7, partitioning = ONE, folder = folderWith() }) {
  const writer = new RunWriter(join(folder, 'runs'), partitioning, memory);
  for (let i = 0; i < lines.length; i += batch) writer.add(Buffer.from(textOf(lines.slice(i, i + batch)), 'latin1'));
  return writer.end();
}

const textOf = (lines) => lines.map((line) => `${line}\n`).join('');
const merged = (runs, memory = 1 << 24, folder = folderWith()) =>
  Array.from(mergeRuns(runs, join(folder, 'merged-'), memory), (chunk) => chunk.toString('latin1')).join('');
const bySort = (lines) =>
  spawnSync('sort', {
    input: Buffer.from(textOf(lines), 'latin1'),
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
    maxBuffer: 1 << 26,
  }).stdout.toString('latin1');

const pieces = [
  '\0',
  '\0\0\0\0',
  '\x01',
  '\t',
  '\x0b',
  '\r',
  'a',
  'b',
  'aaaa',
  'aaaaaaa',
  '\x7f',
  '\x80',
  '\x8a',
  '\xff',
];
const line = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });

test('merged runs are what LC_ALL=C sort gives, however often they spill and however few are merged at once', () => {
  const lines = fc.array(line, { maxLength: 1500, size: 'max' });
  const memories = [fc.constantFrom(1, 2000, 1 << 20), fc.constantFrom(1, 300_000, 1 << 24)];
  fc.assert(
    fc.property(lines, ...memories, (given, memory, mergeMemory) => {
      const [runs] = runsOf(given, { memory, batch: 13 });
      const folder = folderWith();
      expect(merged(runs, mergeMemory, folder)).toBe(bySort(given));
      expect(runs.reduce((total, { records }) => total + records, 0)).toBe(given.length);
      expect(readdirSync(folder)).toEqual([]);
    }),
    fuzzing(40),
  );
});

test('so are many lines, equal lines, and lines longer than any buffer', () => {
  const long = 'x'.repeat(700_000);
  const many = Array.from({ length: 120_000 }, (_, i) => `user${(i * 7919) % 50_021}\t${i % 3}`);
  const lines = [long, `${long}a`, ...many, ...Array(40).fill(long.slice(0, 30_000)), long, ...Array(99).fill('')];
  for (const memory of [1 << 20, 1 << 26]) {
    const [runs] = runsOf(lines, { memory, batch: 500 });
    expect(runs.length > 1).toBe(memory === 1 << 20);
    expect(merged(runs) === bySort(lines)).toBe(true);
  }
});

test("each key goes to the reducer that Hadoop's partitioners choose", () => {
  const field = fc.string({ unit: fc.constantFrom('a', 'z', ' ', 'é', '😀'), maxLength: 4 });
  const records = fc.array(fc.tuple(field, field, field), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(
      records,
      fc.constantFrom(undefined, 1),
      fc.integer({ min: 2, max: 7 }),
      (given, partitionFields, reducers) => {
        const partitioning = { reducers, keyFields: 2, partitionFields };
        const partitionOf = partitionerOf({ ...partitioning, properties: {} });
        const cut = { separator: Buffer.from('\t'), keyFields: 2, keyOnly: false };
        const lines = given.map((fields) => Buffer.from(fields.join('\t')));
        const found = runsOf(
          lines.map((each) => each.toString('latin1')),
          { partitioning, memory: 500 },
        );
        found.forEach((runs, partition) => {
          const own = lines.filter((each) => partitionOf(each, 0, keyEndOf(each, 0, each.length, cut)) === partition);
          expect(merged(runs)).toBe(textOf(own.sort(Buffer.compare).map((each) => each.toString('latin1'))));
        });
      },
    ),
    fuzzing(30),
  );
});

test('a run that was cut short is refused', () => {
  const [runs] = runsOf(['b', 'a', 'c'], {});
  truncateSync(runs[0].path, 4);
  expect(() => merged(runs)).toThrow('was cut short');
});
