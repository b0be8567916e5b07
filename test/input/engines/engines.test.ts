import { join } from 'node:path';
import { folderWith, mrpipe } from '../../support/run.ts';

const [first, next] = ['job.ts', 'next.ts'].map((name) => join(import.meta.dirname, name));
const post = (shared, names, at) => ({ shared, tags: names.map((name) => ({ name })), at });
const cwd = folderWith({
  'posts.dat': [
    '# posts, "by day',
    'shared::tags::at',
    'yes::a\\b|c"d::10/Oct/2024 23:30 -0500',
    '#yes::x::10/Oct/2024 23:30 -0500',
    '::::11/Oct/2024 04:30 +0000',
    '',
  ].join('\n'),
  'posts.json': JSON.stringify({
    posts: [post(true, ['a\\b', 'c"d'], '11/Oct/2024 06:30 +0200'), post(false, ['é'], '11/Oct/2024 04:30 Z')],
  }),
  'gaps.csv': 'shared,tags,at\nno,a,\n',
  'offsets.csv': 'shared,tags,at\nno,a,2024-01-01 10:00+01:00\nno,a,2024-07-01 10:00+02:00\n',
});
const inputs = ['posts.dat', 'posts.json', '--delimiter', '::', '--comment', '#', '--records', 'posts', '--strict'];
const TWICE = String.raw`true${'\t'}["a\\\\b","c\\"d"]`;
const RESULT = ['\t[]', 'false\t["é"]', TWICE, TWICE].map((start) => `${start}\t1728621000\n`).join('');
const READ_BACK = ['false 1 é', 'null 0 ', 'true 2 c"d', 'true 2 c"d']
  .map((start) => `${start} 2024-10-11 04 t\n`)
  .join('');

test.each([[['--split-size', '20', '--reducers', '2']], [['--engine', 'pipe']]])(
  'booleans and lists reach a result under %j',
  (flags) => {
    expect(mrpipe(['run', first, ...inputs, ...flags], { cwd })).toMatchObject({ status: 0, stdout: RESULT });
  },
);

test('the next job reads them back from the result and from its exports, and keeps its own --comment', () => {
  expect(mrpipe(['run', first, ...inputs, '--output', 'result'], { cwd }).status).toBe(0);
  expect(mrpipe(['export', 'result', '--format', 'parquet', '--output', 'result.parquet'], { cwd }).status).toBe(0);
  for (const input of ['result', 'result.parquet']) {
    expect(mrpipe(['run', next, input, '--comment', 't', '--strict'], { cwd })).toMatchObject({
      status: 0,
      stdout: READ_BACK,
    });
  }
});

test("a run's summary warns of offsets that differ between its splits", () => {
  expect(mrpipe(['run', next, 'offsets.csv', '--split-size', '20'], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('offsets from +01:00 to +02:00'),
  });
});

test('a run that empty cells fail names the rule that allows them', () => {
  expect(mrpipe(['run', first, 'gaps.csv'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('allowEmpty'),
  });
});
