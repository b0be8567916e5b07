import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, folderWith, mrpipe, root } from '../../support/run.ts';

const JOB = `
from mrjob.job import MRJob
from mrjob.step import MRStep

class Longest(MRJob):
    def steps(self):
        return [MRStep(mapper=self.lengths, combiner=self.most, reducer=self.most), MRStep(mapper=self.pool, reducer=self.most)]

    def lengths(self, _, line):
        name, metres = line.split()
        self.increment_counter("Jumps", "Read")
        yield name, int(metres)

    def pool(self, name, metres):
        self.increment_counter("Jumps", "Athletes")
        yield "best", [metres, name]

    def most(self, key, values):
        yield key, max(values)

if __name__ == "__main__":
    Longest.run()
`;

beforeAll(() => {
  const { status } = execute('python3', ['-c', 'import mrjob.job, mrjob.hadoop']);
  if (status !== 0) throw new Error('These tests need mrjob. Run .ci/mrjob, which installs it.');
});

function mrjob(jumps) {
  const cwd = folderWith({ 'job.py': JOB, 'jumps.txt': jumps });
  return mrpipe(['sandbox', '--', 'python3', 'job.py', '-r', 'hadoop', '--no-conf', 'jumps.txt'], { cwd });
}

test("two steps run, and mrjob reads each one's counters", () => {
  const { status, stdout, stderr } = mrjob('ann 5\nbob 7\nann 8\n');
  expect([status, stdout]).toEqual([0, '"best"\t[8, "ann"]\n']);
  expect(stderr).toMatch(/^\s+Read=3$[^]*^\s+Athletes=2$/m);
});

test("a step that fails shows the task's traceback", () => {
  const { status, stdout, stderr } = mrjob('ann five\n');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/Probable cause of failure[^]*ValueError: invalid literal[^]*Step 1 of 2 failed/);
});

test("the guide's job gives what its chain does", () => {
  const guide = readFileSync(join(root, 'docs/guides/from-mrjob.md'), 'utf8');
  const [text, job] = ['text', 'python'].map((language) => guide.split(`\`\`\`${language}\n`)[1].split('```')[0]);
  const cwd = folderWith({ 'job.py': job, 'text.txt': text });
  const { stdout } = mrpipe(['sandbox', '--', 'python3', 'job.py', '-r', 'hadoop', '--no-conf', 'text.txt'], { cwd });
  expect(stdout).toBe('"the"\t3\n"dog"\t2\n');
});
