import { cpuQuota, sortMemory } from '../../lib/process/limits.ts';

test.each([
  ['no control groups', '', {}, Infinity],
  ['no limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a limit above our group', '0::/a/b\n', { 'a/b/cpu.max': '400000 100000\n', 'a/cpu.max': '150000 100000\n' }, 1.5],
  [
    'version 1, in a container that sees its group as the root',
    '5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n',
    { 'cpu/cpu.cfs_quota_us': '50000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    0.5,
  ],
  [
    'version 1 and no limit',
    '4:cpu:/\n',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
  ],
])('the CPU quota with %s', (_, groups, files, cores) => {
  const read = (path) => (path === '/proc/self/cgroup' ? groups : (files[path.replace('/sys/fs/cgroup/', '')] ?? ''));
  expect(cpuQuota(read)).toBe(cores);
});

test('a sort gets less memory where there is little', () => {
  expect([16_384, 240, 16].map((mib) => sortMemory(2, 48 << 20, mib * 2 ** 20) >> 20)).toEqual([48, 20, 4]);
});
