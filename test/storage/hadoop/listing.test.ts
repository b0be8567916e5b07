import { inBatches } from '../../../lib/storage/hadoop/fs-shell.ts';
import { parseListing, tidy } from '../../../lib/storage/hadoop/listing.ts';

test('a listing is read whatever its owners and names hold', () => {
  const listing = [
    'Found 4 items',
    '-rw-r--r--   1 hadoop supergroup         12 2026-01-31 19:14 hdfs:///t/5 2026-01-01 00:00 b.csv',
    '-rw-r--r--+  3 ann domain users 1099511627776 2026-01-31 19:14 hdfs:///t/big',
    '-rw-rw-rw-   1         39 2026-01-31 19:14 s3a://bucket/no-owner',
    'drwxrwxrwt   - hadoop supergroup          0 2026-01-31 19:14 hdfs:///tmp',
  ];
  expect(parseListing(listing.join('\n')).map(({ path, size, isFolder }) => [path, size, isFolder])).toEqual([
    ['hdfs:///t/5 2026-01-01 00:00 b.csv', 12, false],
    ['hdfs:///t/big', 2 ** 40, false],
    ['s3a://bucket/no-owner', 39, false],
    ['hdfs:///tmp', 0, true],
  ]);
});

test.each([
  ['hdfs://nn:8020/a//b/../c/', 'hdfs://nn:8020/a/c'],
  ['hdfs:///', 'hdfs:///'],
  ['s3a://bucket', 's3a://bucket/'],
])('%s is %s to Hadoop', (given, expected) => expect(tidy(given)).toBe(expected));

test('a long list of paths is cut into command lines, in order', () => {
  const paths = Array.from({ length: 10_000 }, (_, i) => `hdfs://namenode/data/part-${i}`);
  const batches = inBatches(paths);
  expect(batches.flat()).toEqual(paths);
  expect(batches).toHaveLength(4);
  expect(inBatches([])).toEqual([]);
});
