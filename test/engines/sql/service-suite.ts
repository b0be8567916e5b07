// The tests that real Spark and real Hive must both pass. A start takes many seconds, so each run shows several things.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { ORDERS_RUN, ordersFolder, PAID } from '../../launch/support.ts';
import { commandsNeeding, runBesidePrices } from '../../support/manual.ts';
import { cli, execute, folderWith } from '../../support/run.ts';
import {
  BRANCHING_CHAIN,
  BRANCHING_RESULT,
  checkGolden,
  GOLDEN,
  LINE_COUNT_JOB,
  mrpipe,
  PRICES_HEADER,
  pricesOf,
  TIMEOUT,
  utf16,
} from './support.ts';

const ODD = `it's "a", $HOME; \${x} [é]%20 данные`;
const COMPANIES = 'ticker,name,sector\nA,Ünal,TECH\nB,"B, Inc.",ENERGY\nC,😀,FOOD\nD,\\N Ltd,TECH\nÉ,ｚ,FOOD\n';

export function serviceSuite({ engine, program, home, howToGet }) {
  const client = process.env[home] ? join(process.env[home], 'bin', program) : program;
  const onEngine = ['--engine', engine];
  beforeAll(() => {
    if (execute('sh', ['-c', 'command -v "$0"', client]).status !== 0)
      throw new Error(`These tests need ${program}, through ${home} or the PATH. ${howToGet}`);
  });
  const slowTest = (title, body) => test(title, body, TIMEOUT);

  for (const name of goldenCases()) slowTest(name, () => checkGolden(name, [...onEngine, '--reducers', '3']));

  slowTest("the manual's commands run", () => {
    const run = runBesidePrices(commandsNeeding(engine), { programs: [dirname(client)] });
    expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining(run.topGrowth) });
  });

  slowTest('odd paths and mixed layouts give the local output folder, and nothing is left behind', () => {
    const inputs = {
      [`${ODD}/a.csv`]: PRICES_HEADER + pricesOf('A', 10) + 'A,1,oops,1,1,1,5,2016-03-01\n',
      '-gzip-with-no-suffix': gzipSync(PRICES_HEADER.replaceAll(',', ';') + pricesOf('B', 10).replaceAll(',', ';')),
      '_plain:text.gz': pricesOf('C', 10).replaceAll('\n', '\r\n'),
      'utf-16.csv': utf16(PRICES_HEADER + pricesOf('D', 20)),
      'three splits.csv': `\ufeff${PRICES_HEADER}${`${pricesOf('C', 10).repeat(1000)}\r\nC,1,late,1,1,1,5,2016-03-01\r\n`.repeat(4)}`,
      // Its first byte that is not UTF-8 lies far past the sniffed head.
      'windows-1252.csv': Buffer.from(PRICES_HEADER + pricesOf('A', 10).repeat(4000) + pricesOf('É', 20), 'latin1'),
    };
    const cwd = folderWith({ ...inputs, [`${ODD}.csv`]: COMPANIES });
    const temporary = join(folderWith(), ODD);
    mkdirSync(temporary);
    const node = join(folderWith(), 'a $node, é');
    symlinkSync(process.execPath, node);
    const before = readdirSync(cwd);
    const job = ['stocks/trend-pairs', ...Object.keys(inputs).map((name) => `prices=${name}`), `companies=${ODD}.csv`];
    const args = ['run', ...job, '--reducers', '7', '--split-size', '100k'];

    expect(mrpipe([...args, '--output', 'local'], { cwd }).status).toBe(0);
    const run = mrpipe([...args, ...onEngine, '--node', node, '--output', `${ODD} out`], {
      cwd,
      env: { TMPDIR: temporary },
    });
    expect(run).toMatchObject({ status: 0 });

    const [got, wanted] = [folderAsText(cwd, `${ODD} out`), folderAsText(cwd, 'local')];
    expect(got).toEqual(wanted);
    expect(got.rows).toMatch(/ｚ/);
    expect(got.names.filter((name) => name.startsWith('part-'))).toHaveLength(7);
    expect(got.rejects).toMatch(/oops[^]*late/);
    expect(readdirSync(cwd).sort()).toEqual([...before, 'local', `${ODD} out`].sort());
    expect(readdirSync(temporary)).toEqual([]);
  });

  slowTest('a chain whose steps branch and meet again gives its rows', () => {
    const args = ['run', './chain.ts', 'a.txt', 'b.txt', ...onEngine, '--reducers', '2'];
    expect(mrpipe(args, { cwd: folderWith(BRANCHING_CHAIN) })).toMatchObject({ status: 0, stdout: BRANCHING_RESULT });
  });

  // This takes four start-ups, so it goes with the whole set of golden cases.
  const fullTest = process.env.MRPIPE_GOLDEN ? test.skip : slowTest;
  fullTest('a join is one step, which a checkpoint keeps when the next one fails', () => {
    const cwd = ordersFolder({ 'desk/fail-items': '' });
    const flags = ['--plan', 'plain', '--desk', join(cwd, 'desk'), '--checkpoint', 'kept here', ...onEngine];
    const run = () => mrpipe(['run', ...ORDERS_RUN, ...flags], { cwd });
    expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining('--redo reduce-4') });
    rmSync(join(cwd, 'desk/fail-items'));
    const { stdout, stderr } = run();
    expect(stderr).toMatch(
      /Took over step join-3[^]*orders: 3,000 rows read, 0 filtered, 1 rejected[^]*users: 9,000\n/,
    );
    expect(stdout).toBe(PAID);
  });

  slowTest('10,000 small files are one dataset', () => {
    const files = Array.from({ length: 10_000 }, (_, i) => [`in/${i}.csv`, PRICES_HEADER + pricesOf(`T${i}`, i)]);
    const cwd = folderWith(Object.fromEntries(files));
    const run = mrpipe(['run', 'stocks/top-growth', 'in', '--top', '1', ...onEngine], { cwd });
    expect(run.stdout).toMatch(/^1\tT9999\t9999\t[^\n]*\n$/);
    expect(run.stderr).toContain('20,000 rows read');
  });

  slowTest('a quoted line break far past the head has the file converted', () => {
    const late = `A,"1\n${pricesOf('FAKE', 900)}",100,1,1,1,5,2016-06-01\n`;
    const cwd = folderWith({ 'prices.csv': PRICES_HEADER + pricesOf('A', 10).repeat(4000) + late });
    const run = mrpipe(['run', 'stocks/top-growth', 'prices.csv', ...onEngine], { cwd });
    expect(run.stderr).toMatch(/Starting again/);
    expect(run.stdout).toMatch(/^1\tA\t10\t[^\n]*\n$/);
  });

  slowTest("a failed script's own message is shown, and no result or staged file stays", () => {
    const cwd = folderWith({ ...LINE_COUNT_JOB, 'text.txt': 'fine\nboom\n' });
    const staging = folderWith();
    const run = mrpipe(['run', './job', 'text.txt', ...onEngine, '--output', 'out', '--staging', staging], { cwd });
    expect(run).toMatchObject({ status: 1, stdout: '' });
    expect(run.stderr).toMatch(
      /step count failed: it ended with exit code 1\. Its stderr:\n\n.*the reducer met a boom/,
    );
    expect(run.stderr).not.toMatch(/org\.apache/);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
    expect(readdirSync(staging)).toEqual([]);
  });

  slowTest('a gzip file that is cut short fails the run, by name', () => {
    const rows = Array.from({ length: 40_000 }, (_, i) => pricesOf(`T${i % 50}`, i)).join('');
    const cwd = folderWith({ 'cut short.csv.gz': gzipSync(PRICES_HEADER + rows).subarray(0, -2000) });
    const run = mrpipe(['run', 'stocks/top-growth', 'cut short.csv.gz', '--decimal', 'point', ...onEngine], { cwd });
    expect(run).toMatchObject({ status: 1, stdout: '' });
    expect(run.stderr).toMatch(/cut short\.csv\.gz/);
  });

  /** Returns the rows that the printed SQL leaves, sorted. */
  function paste(args, cwd) {
    const output = join(folderWith(), "o'é $out");
    const explained = mrpipe(['explain', ...args, ...onEngine, '--output', output], {
      cwd,
      env: { TMPDIR: folderWith() },
    });
    expect(explained).toMatchObject({ status: 0 });
    const session = folderWith({ 'job.sql': explained.stdout });
    expect(
      execute(client, ['-f', 'job.sql'], { cwd: session, timeout: TIMEOUT, env: { LC_ALL: 'C.UTF-8' } }),
    ).toMatchObject({
      status: 0,
    });
    const parts = readdirSync(output).filter((name) => !/^[._]/.test(name));
    return sortedLines(parts.map((name) => readFileSync(join(output, name), 'utf8')).join(''));
  }

  slowTest('the SQL that explain prints runs as it stands', () => {
    const inputs = {
      [`${ODD}/${ODD}.csv`]: PRICES_HEADER + pricesOf('A', 10),
      [`${ODD}/b.csv.gz`]: gzipSync(pricesOf('B', 10)),
      'whole/c.csv': pricesOf('C', 10),
      'utf-16.csv': utf16(PRICES_HEADER + pricesOf('D', 20)),
      '_hidden.csv': pricesOf('É', 20),
    };
    const cwd = folderWith({ ...inputs, [`${ODD}.csv`]: COMPANIES, [`${ODD}/unwanted.csv`]: pricesOf('A', 500) });
    const job = ['stocks/trend-pairs', ...Object.keys(inputs), `companies=${ODD}.csv`, '--reducers', '2'];
    const wanted = sortedLines(mrpipe(['run', ...job], { cwd }).stdout);
    expect(wanted).toHaveLength(4);
    expect(paste(job, cwd)).toEqual(wanted);
  });

  slowTest('plain lines pass untouched, through a mapper and a reducer of one name', () => {
    const lines = ['\\N', '', '', 'a\tb\t', ' x\x01y ', '\\N', 'null', '\ufffd', '😀'];
    const cwd = folderWith({ ...LINE_COUNT_JOB, 'text.txt': `\ufeff${lines.join('\n')}\rlast` });
    const wanted = sortedLines(mrpipe(['run', './job', 'text.txt'], { cwd }).stdout);
    expect(wanted).toHaveLength(8);
    expect(paste(['./job', 'text.txt'], cwd)).toEqual(wanted);
  });

  slowTest('Ctrl-C stops the engine and its scripts, and clears up', async () => {
    const cwd = folderWith({ 'prices.csv': PRICES_HEADER + pricesOf('A', 10), node: '#!/bin/sh\n' });
    writeFileSync(
      join(cwd, 'node'),
      `#!/bin/sh\necho $$ $PPID > ${cwd}/p && mv ${cwd}/p ${cwd}/pids\nexec sleep 900\n`,
    );
    const env = { ...process.env, TMPDIR: folderWith() };
    const args = [cli, 'run', 'stocks/top-growth', 'prices.csv', ...onEngine, '--node', join(cwd, 'node')];
    const launcher = spawn(process.execPath, args, { cwd, env, stdio: 'ignore' });
    const ended = once(launcher, 'exit');
    while (!existsSync(join(cwd, 'pids')) && launcher.exitCode === null) await pause(200);
    launcher.kill('SIGINT');
    expect(await ended).toEqual([null, 'SIGINT']);
    await pause(500);
    const pids = readFileSync(join(cwd, 'pids'), 'utf8').trim().replace(' ', ',');
    expect(execute('ps', ['-o', 'stat=', '-p', pids]).stdout).toMatch(/^[Z\s]*(Z\w*\s*)*$/);
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });
}

/** All of them, or those whose names hold one of the comma-separated texts in MRPIPE_GOLDEN. */
function goldenCases() {
  const files = readdirSync(GOLDEN, { recursive: true }).sort();
  const all = files.filter((file) => file.endsWith('/cmd')).map(dirname);
  return (process.env.MRPIPE_GOLDEN ?? '').split(',').flatMap((text) => {
    const chosen = all.filter((name) => name.includes(text));
    if (chosen.length === 0) throw new Error(`No golden case has "${text}" in its name.`);
    return chosen;
  });
}

/** An output folder, but for the part that a key falls in. */
function folderAsText(cwd, folder) {
  const read = (name) => readFileSync(join(cwd, folder, name), 'utf8');
  const exported = mrpipe(['export', folder, '--format', 'tsv'], { cwd });
  return {
    names: readdirSync(join(cwd, folder)),
    rows: exported.stdout,
    manifest: read('_manifest.json'),
    rejects: read('_rejects.jsonl'),
  };
}

function sortedLines(text) {
  return text.split('\n').slice(0, -1).sort();
}
