import fc from 'fast-check';
import { Output } from '../../lib/script/output.ts';
import { shapeOf } from '../../lib/script/result-columns.ts';
import { resultWriter } from '../../lib/script/result-writer.ts';

function written(spec, role, rows) {
  let text = '';
  const output = new Output((batch) => (text += batch));
  rows.forEach(resultWriter(shapeOf(spec), role, output));
  output.flush();
  return text.split('\n').slice(0, -1);
}

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

test('each type prints in its own way', () => {
  const columns = {
    t: 'text',
    i: 'integer',
    d: 'decimal',
    n: 'decimal',
    s: { type: 'decimal', decimals: 9 },
    l: 'list',
    m: 'map',
  };
  const row = { t: 'a\\\t\r\n', i: 2n ** 70n, d: -0.00001, n: NaN, s: 0.5, l: ['"', 1e-7], m: new Map([[4, 12.5]]) };
  expect(written({ columns, order: [] }, 'final', [row])).toEqual([
    'a\\\\\\t\\r\\n\t1180591620717411303424\t0.0000\t\t0.500000000\t["\\\\"",0.0000001]\t{"4":12.5000}',
  ]);
});

test.each([
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
])('unranked rows sort by their bytes into the order of the result (directions %i, %i)', (first, second) => {
  const order = [first > 0 ? 'name' : '-name', second > 0 ? 'amount' : '-amount'];
  const spec = { columns: { name: 'text', amount: 'decimal' }, order };
  const name = fc.string({ unit: fc.constantFrom('\0', '\t', ' ', '\\', '～', '😀'), maxLength: 2 });
  const amount = fc.oneof(
    fc.constant(null),
    fc.integer().map((n) => n / 4),
    fc.constantFrom(1e30, -1e30),
  );
  fc.assert(
    fc.property(fc.array(fc.record({ name, amount }), { maxLength: 40, size: 'max' }), (rows) => {
      rows.sort((a, b) => first * byBytes(a.name, b.name) || second * ((a.amount ?? -1e99) - (b.amount ?? -1e99)));
      const lines = written(spec, 'unranked', rows);
      expect(lines.toSorted(byBytes)).toEqual(lines);
      expect(written(spec, 'final', rows)).toHaveLength(rows.length);
    }),
    { seed: 9 },
  );
});
