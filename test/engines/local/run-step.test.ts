import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runStep } from '../../../lib/engines/local/run-step.ts';
import { Workers } from '../../../lib/engines/local/workers.ts';
import { withRun } from '../../../lib/engines/scratch.ts';
import { folderWith } from '../../support/run.ts';

/** Runs a step as one whose scripts are built on our library. */
async function runOwn(input, fields, onProgress = () => {}) {
  const folder = folderWith({ in: input });
  const [path, output] = [join(folder, 'in'), join(folder, 'out')];
  const step = {
    name: 'test',
    inputs: [path],
    output,
    mapper: ['cat'],
    reducer: ['cat'],
    keyFields: 1,
    reducers: 1,
    files: [],
    archives: [],
    env: {},
    properties: {},
    ...fields,
  };
  await withRun({ signal: new AbortController().signal }, (run) =>
    runStep(step, new Workers(run, 2), {
      maps: [[{ path, start: 0, length: statSync(path).size }]],
      ownScripts: true,
      onProgress,
    }),
  );
  return { parts: readdirSync(output).map((name) => readFileSync(join(output, name), 'utf8')) };
}

test('long lines are partitioned on their leading fields, whatever chunks they come in', async () => {
  const long = 'v'.repeat(300_000);
  const fields = { mapper: ['cat', '-'], keyFields: 2, partitionFields: 1, reducers: 2 };
  const { parts } = await runOwn(`b\t2\t${long}\na\t2\tx\nb\t1\ty\na\t1\t${long}\n`, fields);
  expect(parts.map((part) => part.replace(long, 'LONG'))).toEqual(['b\t1\ty\nb\t2\tLONG\n', 'a\t1\tLONG\na\t2\tx\n']);
});

test('a mapper that reads ranges is told them in a file', async () => {
  const { parts } = await runOwn('abc\n', {
    mapper: ['sh', '-c', 'cat "$MRPIPE_TASK_RANGES"'],
    readsRanges: true,
    reducers: 0,
  });
  expect(JSON.parse(parts[0])).toMatchObject([{ start: 0, length: 4 }]);
});

test('computing counts as progress, and waiting does not', async () => {
  const properties = { 'mapreduce.task.timeout': '1000' };
  const busy = [
    process.execPath,
    '-e',
    'for (const end = Date.now() + 1500; Date.now() < end; ); console.log("all\\tdone")',
  ];
  expect((await runOwn('', { mapper: busy, properties })).parts).toEqual(['all\tdone\n']);
  await expect(runOwn('', { mapper: ['sleep', '600'], properties })).rejects.toThrow('timed out after 1 s');
});

test("a reducer's status moves the bar", async () => {
  const [seen, progress] = [join(folderWith(), 'seen'), []];
  // The reducer ends once its status has been shown.
  const script = 'cat; echo "reporter:status:1 of 2 blocks" >&2; until [ -e "$0" ]; do sleep 0.05; done';
  await runOwn('a\n', { reducer: ['sh', '-c', script, seen] }, (label, fraction) => {
    progress.push([label, fraction]);
    if (label.includes('blocks')) writeFileSync(seen, '');
  });
  expect(progress).toContainEqual(['reduce 0/1: 1 of 2 blocks', expect.any(Number)]);
});
