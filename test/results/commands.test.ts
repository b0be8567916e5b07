import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseAddress } from '../../lib/results/mongodb/address.ts';
import { cli, folderWith, mrpipe, shell } from '../support/run.ts';
import { sampleFolder } from './samples.ts';
import { manifestOf, outputFolder } from './support.ts';

const words = outputFolder(manifestOf('word:text count:integer', 'word'), 'a\t1\nc\t-3\n', 'b\t2\n');

describe('export', () => {
  test.each([
    [[], 'word,count\na,1\nb,2\nc,-3\n'],
    [['--bom'], '\ufeffword,count\na,1\nb,2\nc,-3\n'],
    [['--format', 'json', '--format', 'tsv'], 'a\t1\nb\t2\nc\t-3\n'],
  ])('with %j', (flags, stdout) => {
    expect(mrpipe(['export', words, ...flags])).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  test('writes a dashboard', () => {
    const { stdout } = mrpipe(['export', words, '--format', 'grafana', '--title', 'Words']);
    expect(JSON.parse(stdout)).toMatchObject({ title: 'Words', panels: [{ type: 'barchart' }, {}, {}] });
  });

  test('ends quietly when its reader leaves', () => {
    const folder = outputFolder(manifestOf('n:integer', 'n'), '1\n'.repeat(200_000), '2\n');
    const { stdout, stderr } = shell(`"${process.execPath}" "${cli}" export "${folder}" | head -1`);
    expect([stdout, stderr]).toEqual(['n\n', '']);
  });

  test.each([
    [[], /takes one output folder/],
    [[words, '--format', 'json', '--bom'], /--bom goes with --format csv/],

    [[words, 'mongodb://me:hunter2@127.0.0.1:1'], /put --to before/],
    [[words, '--format', 'mongodb://me:hunter2@127.0.0.1:1'], /Invalid values/],
    [[words, '--to', 'mongodb://me:hun@ter2@127.0.0.1:1'], /write @ as %40/],
  ])('refuses %j, and shows no password', (args, message) => {
    const { status, stdout, stderr } = mrpipe(['export', ...args]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/ter2/);
  });

  test('gives up on a MongoDB that never answers', async () => {
    const sockets = [];
    const silent = createServer((socket) => sockets.push(socket.on('error', () => {}))).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const host = `127.0.0.1:${silent.address().port}`;
    const child = spawn(process.execPath, [cli, 'export', words, '--to', `mongodb://me:hunter2@${host}/db`]);
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
    sockets.forEach((socket) => socket.destroy());
    silent.close();
    expect(status).toBe(1);
    expect(stderr).toMatch(
      new RegExp(`^mrpipe: cannot reach MongoDB at ${host}: .*(4000 ms|timed out).*running\\.\\n$`),
    );
    expect(stderr).not.toContain('hunter2');
  });
});

describe('a MongoDB address', () => {
  test('keeps its secrets out of messages', () => {
    const address = parseAddress('mongodb://me:p%40ss@a:1,b:2/shop?tlsCertificateKeyFilePassword=key');
    expect(address).toMatchObject({ hosts: 'a:1,b:2', database: 'shop' });
    expect(address.redact('p@ss, p%40ss, key')).toBe('***, ***, ***');
  });

  test('takes a password from outside only where it has none', () => {
    expect(parseAddress('mongodb://me@a', 'p@ss')).toMatchObject({ uri: 'mongodb://me:p%40ss@a/', database: 'mrpipe' });
    expect(parseAddress('mongodb://me:own@a', 'p@ss').uri).toBe('mongodb://me:own@a/');
    expect(parseAddress('mongodb://a', 'p@ss').uri).toBe('mongodb://a/');
  });

  test.each(['http://a', 'mongodb://me:12/34@a', 'mongodb://me:a?b@a', 'mongodb://me:secret', 'mongodb://'])(
    '%s is refused',
    (uri) => expect(() => parseAddress(uri)).toThrow(/^--to takes an address/),
  );
});

describe('report', () => {
  test('writes one page, in which markup from a result is only data', () => {
    const hostile = '</script><img src=x onerror=alert(1)>';
    const folder = sampleFolder('stocks/trend-pairs', `2016:+1%\t${hostile}\tA\tB\tC\n`, { summary: hostile });
    const { status, stdout } = mrpipe(['report', folder, words, '--output', '-', '--title', hostile]);
    expect(status).toBe(0);
    expect(stdout).not.toContain('<img src=x');
    const data = [...stdout.matchAll(/<script type="application\/json">(.*?)<\/script>/g)];
    expect(data.map(([, json]) => JSON.parse(json).rows[0][1])).toEqual([hostile, '1']);
  });

  test('replaces a report, and another file only when told to', () => {
    const cwd = folderWith({ 'prices.csv': 'precious' });
    const report = (...args) => mrpipe(['report', words, '--output', ...args], { cwd });
    expect(report('prices.csv')).toMatchObject({ status: 1, stderr: expect.stringContaining('is not a report') });
    expect(readFileSync(join(cwd, 'prices.csv'), 'utf8')).toBe('precious');
    expect([report('prices.csv', '--overwrite').status, report('prices.csv').status]).toEqual([0, 0]);
    expect(readdirSync(cwd)).toEqual(['prices.csv']);
  });

  test('leaves no file when one of its folders is unfinished', () => {
    const [cwd, unfinished] = [folderWith(), sampleFolder('series/align')];
    rmSync(join(unfinished, '_SUCCESS'));
    const { status, stderr } = mrpipe(['report', words, unfinished, '--output', 'r.html'], { cwd });
    expect([status, readdirSync(cwd)]).toEqual([1, []]);
    expect(stderr).toMatch(/has no _SUCCESS/);
  });
});
