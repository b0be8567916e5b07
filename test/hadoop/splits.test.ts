import { splitFiles, splitSizeOf } from '../../lib/hadoop/splits.ts';

test('the size is the goal, capped by the block and raised to the least size', () => {
  const sizeOf = (maps, minSize, blockSize) => splitSizeOf(1001, { maps, minSize, blockSize });
  expect([sizeOf(2, 1, 9999), sizeOf(2, 1, 64), sizeOf(2, 700, 64), sizeOf(5000, 0, 64)]).toEqual([500, 64, 700, 1]);
});

test('a short tail joins the last split, an empty file has one, and the largest come first', () => {
  const files = [
    { path: 'empty', size: 0, splittable: true },
    { path: 'text', size: 210, splittable: true },
    { path: 'gzip', size: 300, splittable: false },
  ];
  const splits = splitFiles(files, 100).map(({ path, start, length }) => `${path} ${start}+${length}`);
  expect(splits).toEqual(['gzip 0+300', 'text 100+110', 'text 0+100', 'empty 0+0']);
});
