import { folderWith, mrpipe } from '../../support/run.ts';

const HOG = 'const held = Buffer.alloc(200 << 20, 1); process.stdin.pipe(process.stdout); setTimeout(() => held, 400);';

function warningOf(setting, role, command = 'node hog.cjs') {
  const cwd = folderWith({ in: 'a\n', 'hog.cjs': HOG });
  const job = ['-D', setting, '-files', 'hog.cjs', '-input', 'in', '-output', 'out', role, command];
  const { status, stderr } = mrpipe(['streaming', ...job, ...(role === '-mapper' ? [] : ['-mapper', 'cat'])], { cwd });
  expect(status).toBe(0);
  return /^mrpipe: warning: .*memory.*/m.exec(stderr)?.[0];
}

test('a mapper that outgrows its container passes, with a warning', () => {
  expect(warningOf('mapreduce.map.memory.mb=128', '-mapper')).toMatch(
    /mapper of map task \d took 2\d\d MB .* mapreduce.map.memory.mb allows 128\. .*=1024\.$/,
  );
});

test("what a reducer's children hold counts too, under the setting's older name", () => {
  expect(warningOf('mapred.job.reduce.memory.mb=128', '-reducer', `sh -c 'node hog.cjs | cat'`)).toMatch(
    /reducer of reduce task 0 .* mapreduce.reduce.memory.mb allows 128/,
  );
});

test("the reducers' limit is not the mappers'", () => {
  expect(warningOf('mapreduce.reduce.memory.mb=128', '-mapper')).toBeUndefined();
});
