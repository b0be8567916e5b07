import fc from 'fast-check';
import { withinLimit } from '../../lib/script/hadoop-counters.ts';
import { fuzzing } from '../support/fuzz.ts';

const source = () => `count('blank'); task.measure("slow", 2); count(\`line \${n}\`)`;
const named = (prefix, count) => Array.from({ length: count }, (_, i) => [`${prefix} ${i}`, 1]);

function sent(own, { maps = 1, reduces = 0, relayed = [], ...more }) {
  const env = { mapreduce_job_maps: `${maps}`, mapreduce_job_reduces: `${reduces}` };
  const counted = { own: new Map(own), relayed: new Map(relayed), inputs: 1, hasLauncher: true, partitionFields: 1 };
  return withinLimit({ ...counted, ...more }, { env, source });
}

test("whatever the tasks count, they name no more than Hadoop's limit leaves", () => {
  const counts = fc.array(fc.integer({ min: 0, max: 150 }), { minLength: 1, maxLength: 130, size: 'max' });
  const step = fc.property(counts, fc.integer({ min: 0, max: 300 }), fc.nat(3), (tasks, mapped, partitionFields) => {
    const names = tasks.flatMap((count, task) => {
      const relayed = task === 0 || partitionFields > 2 ? named(`mapped ${task}`, mapped) : [];
      const share = mapped === 0 ? { maps: tasks.length } : { reduces: tasks.length, relayed, partitionFields };
      return [...sent([['blank', 1], ['slow', 1], ...named(`task ${task}`, count)], share).keys()];
    });
    expect(new Set(names).size).toBeLessThanOrEqual(120 - 8 - 3);
  });
  fc.assert(step, {
    ...fuzzing(100),
    examples: [
      [[150, 150], 300, 1],
      [[150], 0, 0],
    ],
  });
});

test('a name that the script spells out is sent by any number of tasks', () => {
  const own = Object.entries({ blank: 2, 'line 7': 5 });
  expect(Object.fromEntries(sent(own, { maps: 5000 }))).toEqual({ blank: 2, 'counters left out': 1 });
});

test('with no launcher, a task sends all its counters unless they alone are too many', () => {
  const submitted = { maps: 2, reduces: 1, hasLauncher: false };
  expect(sent(named('a', 100), submitted).size).toBe(100);
  expect(sent(named('a', 200), submitted).get('counters left out')).toBe(200 - 36);
});
