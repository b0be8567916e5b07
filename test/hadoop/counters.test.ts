import { Counters, parseReport } from '../../lib/hadoop/counters.ts';

test.each([
  ['counter: my group, a name,-3,, ', { kind: 'counter', group: 'my group', name: ' a name', amount: -3n }],
  ['status:  half way ', { kind: 'status', text: 'half way' }],
  ['counter:g,n, 1', undefined],
  ['counter:g,n,9223372036854775808', undefined],
  ['counter:g,1', undefined],
  ['progress:1', undefined],
])('reads %j', (line, report) => expect(parseReport(line)).toEqual(report));

test('wraps at 64 bits, and prints by group', () => {
  const counters = new Counters();
  counters.add('b', 'y', 2n ** 63n - 1n);
  counters.add('a', 'x', 1);
  counters.add('b', 'y', 1);
  expect(counters.sorted().format()).toBe('Counters: 2\n\ta\n\t\tx=1\n\tb\n\t\ty=-9223372036854775808');
});
