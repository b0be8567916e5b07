import fc from 'fast-check';
import { RowBlock } from '../../lib/chain/encoding/blocks.ts';
import { descendingField, keyField } from '../../lib/chain/encoding/keys.ts';
import { LEFT, RIGHT } from '../../lib/chain/graph/nodes.ts';
import { FlatTable, NO_ROW } from '../../lib/chain/operators/join/flat-table.ts';
import { JoinKey } from '../../lib/chain/operators/join/key.ts';
import { hashBytes } from '../../lib/hadoop/partitioners.ts';
import { fuzzing } from '../support/fuzz.ts';

const values = [
  fc.integer(),
  fc.double(),
  fc.string(),
  fc.string({ unit: 'binary', maxLength: 60 }),
  fc.constantFrom(null, true, false, 5n, [1, 'a'], { a: NaN }, 'é'.repeat(50), '\ud800'),
];
// Most columns have one type, and those take other paths than a mixed one.
const column = fc.oneof(...[...values, fc.oneof(...values)].map((value) => fc.array(value, { maxLength: 20 })));

test('blocks of any values, put end to end, give those values back', () => {
  fc.assert(
    fc.property(fc.array(column, { maxLength: 4 }), (blocks) => {
      const [writer, reader] = [new RowBlock(['skipped', 'v'], 1), new RowBlock(['v'], 1)];
      for (const block of blocks.filter(({ length }) => length > 0)) {
        for (const v of block) writer.add({ skipped: 1, v });
        reader.addBlock({ count: block.length, names: writer.names, columns: writer.take() });
      }
      reader.seal().columns[0].numberTexts();
      expect(Array.from({ length: reader.count }, (_, at) => reader.rowAt(at).v)).toEqual(blocks.flat());
    }),
    fuzzing(300),
  );
});

test.each([255, 256, 257, 300])('a column of %i different texts gives each back once they are numbered', (count) => {
  const texts = Array.from({ length: 2 * count }, (_, i) => `text ${i % count}`);
  const block = new RowBlock(['v'], 1);
  for (const v of texts) block.add({ v });
  block.seal().columns[0].numberTexts();
  expect(texts.map((_, at) => block.rowAt(at).v)).toEqual(texts);
});

test('a flat table finds the rows that a search of them all does', () => {
  const value = fc.oneof(
    fc.integer({ min: -2, max: 2 }),
    fc.integer({ min: -2, max: 2 }).map((n) => n * 256),
    fc.constantFrom(-0, 0.5, 1n, 2 ** 53, 2n ** 53n, 2n ** 53n + 1n, '1', '', 'é', true, null, NaN),
  );
  // A table of integers alone has an index of its own kind, if they lie close together.
  const rows = fc
    .constantFrom(value, fc.integer({ min: -3, max: 9 }), fc.constantFrom(-1, 0, 1, 254, 255, 256))
    .chain((a) => fc.array(fc.record({ a, b: value }), { maxLength: 60 }));
  const isNumeric = (each) => ['number', 'bigint'].includes(typeof each);
  const isEqual = (x, y) => (isNumeric(x) && isNumeric(y) ? x == y : x !== null && x === y);
  fc.assert(
    fc.property(rows, rows, fc.constantFrom(['a'], ['a', 'b']), (held, streamed, names) => {
      const node = { keys: [names, names] };
      const block = new RowBlock(['a', 'b'], 1);
      for (const row of held) block.add(row);
      const table = new FlatTable(block.seal(), node, RIGHT);
      const key = new JoinKey(node, LEFT);
      for (const row of streamed) {
        const found = [];
        for (let at = key.read(row) ? table.find(key) : NO_ROW; at !== NO_ROW; at = table.after(at)) found.push(at);
        const expected = [...held.keys()].filter((at) => names.every((name) => isEqual(held[at][name], row[name])));
        expect(found.sort((x, y) => x - y)).toEqual(expected);
      }
    }),
    fuzzing(200),
  );
});

test.each([
  ['a descending number', (n) => descendingField(n)],
  ['a negative number', (n) => keyField(-n)],
  ['a descending fraction', (n) => descendingField(n / 4)],
])('%s is spread over the reducers', (_, fieldOf) => {
  for (const reducers of [2, 3, 4]) {
    const counts = Array(reducers).fill(0);
    const partitionOf = (key) => (hashBytes(key, 0, key.length) & 0x7fffffff) % reducers;
    for (let n = 1; n <= 1000; n++) counts[partitionOf(Buffer.from(fieldOf(n)))]++;
    expect(Math.max(...counts)).toBeLessThan(1500 / reducers);
  }
});
