import { join } from 'node:path';
import { firstMismatch } from '../../../lib/check/shake/sorted-result.ts';
import { folderWith } from '../../support/run.ts';

test.each([
  ['the last digit', 'a\t0.30000000000000004\n', 'a\t0.3\n', undefined],
  [
    'a whole number and a fraction beside it',
    'a\t[3, 1e21]\n',
    'a\t[2.9999999999999996, 1.0000000000000001e21]\n',
    undefined,
  ],
  ['lines that rounding reorders', '0.3\tb\n0.30000000000000004\ta\n', '0.3\ta\n0.30000000000000004\tb\n', undefined],
  ['two long ids', 'a\t10000000000001\n', 'a\t10000000000002\n', 'a'],
  ['a real difference after rounding', 'a\t0.30000000000000004\nb\t1.5\n', 'a\t0.3\nb\t1.6\n', 'b'],
  ['a missing line', 'a\t0.3\na\t0.3\n', 'a\t0.30000000000000004\n', 'a'],
  ['an infinity', 'a\t1e999\n', 'a\t1.5\n', 'a'],
])('with a tolerance: %s', async (_, a, b, key) => {
  const folder = folderWith({ a, b });
  const compare = (tolerance) =>
    firstMismatch([join(folder, 'a'), join(folder, 'b')], (line) => line.split('\t')[0], tolerance);
  expect((await compare(1e-9))?.key).toBe(key);
  expect(await compare(0)).toBeDefined();
});
