import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, execute, folderWith, mrpipe, root } from '../../support/run.ts';
import { contentsOf, ORDERS_RUN, ordersFolder, PAID } from '../support.ts';

const SLOW = 300_000;
const takenOver = ({ stderr }) => stderr.match(/(?<=^Took over step )\S+/gm) ?? [];
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

const sumsFolder = () => folderWith({ ...contentsOf(join(import.meta.dirname, 'sums')), 'words.txt': 'a\nbb\ncc\n' });
const SUMS = ['run', './job.ts', 'words.txt', '--checkpoint', 'kept'];

test(
  '--redo spares only what came before its step, and only across the latest edit',
  () => {
    const cwd = ordersFolder({ 'desk/fail-items': '' });
    const words = [
      ...ORDERS_RUN,
      '--plan',
      'plain',
      '--reducers',
      '1',
      '--desk',
      join(cwd, 'desk'),
      '--checkpoint',
      'kept',
    ];
    const run = (...flags) => mrpipe(['run', ...words, ...flags], { cwd });
    expect(run().stderr).toMatch(/--checkpoint kept --redo reduce-4\n.*mrpipe debug run .*\n$/);
    expect(run('--redo', 'reduce-9')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('The steps are map-1, map-2, join-3, reduce-4, reduce-5'),
    });

    // This edit concerns map-2, and its run ends before it gets that far.
    edit(join(cwd, 'job.ts'), "'nowhere'", "'nowhere' && country !== 'Laos'");
    writeFileSync(join(cwd, 'desk/fail-orders'), '');
    expect(run().stderr).toContain("Step map-1 runs again: the job's source changed.");
    rmSync(join(cwd, 'desk/fail-orders'));
    edit(join(cwd, 'job.ts'), 'is down', 'is away');
    const second = run('--redo=reduce-4');
    expect(second.stderr).toMatch(/Step map-2 runs again: the job's source changed[^]*kept --redo reduce-4\n/);

    // It is the join that writes the keys of reduce-4, although the fields that it sends stay the same.
    edit(join(cwd, 'job.ts'), "visit('items', task) ?", 'task ?');
    edit(join(cwd, 'job.ts'), "'country', 'item'", "'item', 'country'");
    const last = run('--redo', 'reduce-4');
    expect(takenOver(last)).toEqual(['map-1', 'map-2']);
    expect(last.stderr).toContain('Step join-3 runs again: the layout of its records changed.');
    expect(last.stdout).toBe(PAID.replace(/Laos.*\n/, ''));
  },
  SLOW,
);

test(
  'a hand-written step runs again for all that it reads, and for nothing else',
  () => {
    const cwd = sumsFolder();
    const [words, kept] = [join(cwd, 'words.txt'), join(cwd, 'kept')];
    const run = (...flags) => mrpipe([...SUMS, ...flags], { cwd });
    utimesSync(words, 1e9, 1e9);
    expect(run('--env', 'KEY=hunter2').stderr).toContain('too many words');
    const stored = filesIn(kept).map((path) => readFileSync(path, 'utf8'));
    expect(stored.join()).not.toMatch(new RegExp(`hunter2|${Buffer.from('hunter2').toString('hex')}`));
    expect(takenOver(run('--env', 'KEY=hunter2', '--most', '1', '-D', 'mapreduce.reduce.memory.mb=4096'))).toEqual([
      'lengths',
    ]);

    edit(words, 'a', 'b');
    utimesSync(words, 1e9, 1e9);
    const flags = ['--shortest', '2', '--env', 'KEY=other', '-D', 'rate=2'];
    expect(run(...flags).stderr).toContain(
      'Step lengths runs again: --shortest, the input words.txt, the variable KEY, -D rate changed.',
    );

    const part = filesIn(kept).find((path) => path.includes('part-'));
    writeFileSync(`${part}1`, '');
    expect(run(...flags).stderr).toMatch(/holds mrpipe-step-\w+\/part-000001, which mrpipe did not write/);
    rmSync(`${part}1`);
    edit(part, /^2/, '3');
    expect(run(...flags, '--most', '2')).toMatchObject({
      stdout: '2\t2\n',
      stderr: expect.stringContaining('Step lengths runs again: its files in kept are damaged.'),
    });
    expect(existsSync(kept)).toBe(false);
  },
  SLOW,
);

test(
  'a step that reads stdin is never taken over',
  () => {
    const cwd = sumsFolder();
    const run = (input, ...flags) => mrpipe([...SUMS.with(2, '-'), ...flags], { cwd, input });
    expect(run('a\n').status).toBe(1);
    expect(run('bb\n', '--most', '1')).toMatchObject({
      stdout: '2\t1\n',
      stderr: expect.stringContaining('it reads stdin'),
    });
  },
  SLOW,
);

test(
  'run() takes both settings, and debug leaves a checkpoint alone',
  () => {
    const cwd = sumsFolder();
    const program = join(import.meta.dirname, 'resume.mjs');
    const { stdout } = execute(process.execPath, [program, join(root, 'dist/api/run.js')], { cwd });
    expect(stdout).toBe('Took over step lengths from kept.\n{"words":3}\n');
    expect(mrpipe(['debug', ...SUMS], { cwd }).stdout).toContain('too many words');
    expect(existsSync(join(cwd, 'kept'))).toBe(false);
  },
  SLOW,
);

test(
  'a failure after a minute of finished steps mentions the flag',
  () => {
    const hurried = 'data:text/javascript,const now=performance.now.bind(performance);performance.now=()=>now()*1e4';
    const [cwd, args] = [sumsFolder(), [cli, ...SUMS.slice(0, -2)]];
    expect(execute(process.execPath, ['--import', hurried, ...args], { cwd }).stderr).toMatch(
      /With --checkpoint DIR.*\n.*mrpipe debug/,
    );
    expect(execute(process.execPath, args, { cwd }).stderr).not.toContain('With --checkpoint');
  },
  SLOW,
);
