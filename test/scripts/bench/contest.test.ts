import { join } from 'node:path';
import { differenceBetween } from '../../../scripts/bench/contest.ts';
import { summarize } from '../../../scripts/bench/measure.ts';
import { folderWith } from '../../support/run.ts';

function compare(ours, theirs) {
  const folder = folderWith({ ours, theirs });
  return differenceBetween(join(folder, 'ours'), join(folder, 'theirs'));
}

test('answers may differ by one in the last place of a decimal', () => {
  expect(compare('a\t1.9999\t{"4":12.5000}\n', 'a\t2.0000\t{"4":12.5001}\n')).toBeUndefined();
});

test.each([
  ['by two in a last place', 'a\t1.0000\n', 'a\t1.0002\n', 'line 1 differs'],
  ['by one in a count', 'a\n10\n', 'a\n11\n', 'line 2 differs'],
  ['in their length', 'a\n', 'a\nb\n', '(no line)'],
  ['in nothing, being empty', '', '', 'both answers are empty'],
])('answers that differ %s fail', (_, ours, theirs, message) => expect(compare(ours, theirs)).toContain(message));

test('times are medians, and the peak is the highest', () => {
  const runs = [9, 1, 2, 4].map((value) => ({ wallSeconds: value, cpuSeconds: 2 * value, peakBytes: value }));
  expect(summarize(runs)).toEqual({ wallSeconds: 3, cpuSeconds: 6, peakBytes: 9 });
});
