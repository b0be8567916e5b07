import { commandOf, needsCluster } from '../../lib/check/case-command.ts';

test.each([
  ['run j a', '--top 1', 'run j a --top 1'],
  ['run j --output out a', '', 'run j --output OUT a'],
  ['run j a', '--output=out', 'run j a --output=OUT'],
  ['streaming -input a', '', 'streaming -input a -output OUT'],
  ['streaming -output out -input a', '', 'streaming -output OUT -input a'],
  ['streaming -D a=1 -Db=2 -input a', '-D a=2 -verbose', 'streaming -D a=1 -Db=2 -D a=2 -input a -verbose -output OUT'],
])('%s with "%s"', (words, more, command) => {
  expect(commandOf(words.split(' '), more.split(' ').filter(Boolean), 'OUT').join(' ')).toBe(command);
});

test('knows the engines that take one case at a time', () => {
  const lines = ['--engine hadoop', '--engine=spark', '--top 1 --engine hive', '--engine pipe', 'hadoop'];
  expect(lines.map((line) => needsCluster(line.split(' ')))).toEqual([true, true, true, false, false]);
});
