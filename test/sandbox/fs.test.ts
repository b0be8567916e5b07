import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { folderWith } from '../support/run.ts';
import { sandboxWith } from './support.ts';

const FILES = { 'root/d/a': 'one\n', 'root/d/big': 'x'.repeat(1536), 'root/d/s/e': '', note: 'local\n' };
const undated = (text) => text.replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, 'DATE');

test.each([
  [
    '-ls /d',
    'Found 3 items\n' +
      '-rw-r--r--   1 ann supergroup          4 DATE /d/a\n' +
      '-rw-r--r--   1 ann supergroup       1536 DATE /d/big\n' +
      'drwxr-xr-x   - ann supergroup          0 DATE /d/s\n',
  ],
  ['-ls -C -S /d', '/d/big\n/d/a\n/d/s\n'],
  ['-ls -C -R hdfs:///d', 'hdfs:///d/a\nhdfs:///d/big\nhdfs:///d/s\nhdfs:///d/s/e\n'],
  ['-ls -C -d hdfs://nn:1/d/{a,s/e} ../../d/?', 'hdfs://nn:1/d/a\nhdfs://nn:1/d/s/e\n../../d/a\n../../d/s\n'],
  ['-du -h /d', '4      4      /d/a\n1.5 K  1.5 K  /d/big\n0      0      /d/s\n'],
  ['-du -s /d', '1540  1540  /d\n'],
  ['-count /d', '           2            3               1540 /d\n'],
  ['-stat "%n %b %F %a %r" /d/a /d/s', 'a 4 regular file 644 1\ns 0 directory 755 0\n'],
  ['-head /d/big', 'x'.repeat(1024)],
  ['-tail /d/big', 'x'.repeat(1024)],
  ['-D a=b -fs local -cat note', 'local\n'],
])('%s', async (line, stdout) => {
  const result = await sandboxWith(FILES).fs(line);
  expect({ ...result, stdout: undated(result.stdout) }).toEqual({ status: 0, stdout, stderr: '' });
});

test.each([
  ['-mkdir /x/y', 1, "mkdir: `hdfs://localhost:9000/x': No such file or directory"],
  ['-mkdir -p /d/a', 1, "mkdir: `/d/a': Is not a directory"],
  ['-put note /d/a', 1, "put: `/d/a': File exists"],
  ['-put note /x/', 1, "put: `/x/': No such file or directory"],
  ['-put note note /d/a', 1, "put: `/d/a': Is not a directory"],
  ['-put . /d', 1, 'is a subdirectory of itself'],
  ['-get /d/a note', 1, "get: `note': File exists"],
  ['-cp /d /d/s', 1, 'is a subdirectory of itself'],
  ['-mv /d/a s3://b/a', 1, 'Does not match target filesystem'],
  ['-rm /d/z*', 1, "rm: `/d/z*': No such file or directory"],
  ['-rm -r /', 1, 'Input/output error'],
  ['-rmr /gone', 1, "rmr: DEPRECATED: Please use '-rm -r' instead."],
  ['-rmdir /d', 1, 'Directory is not empty'],
  ['-touchz /d/a', 1, 'Not a zero-length file'],
  ['-cat ftp://host/a', 1, 'No FileSystem for scheme "ftp"'],
  ['-rm -rf /d', 255, '-rm: Illegal option -rf'],
  ['-rm -r ""', 255, 'empty string'],
  ['-test /d', 255, 'No test flag given'],
  ['-chmod 999 /d', 255, "mode '999'"],
  ['ls /', 255, 'Did you mean -ls?'],
  ['-getfacl /', 255, '-getfacl: Unknown command'],
])('%s fails', async (line, status, message) => {
  const { fs } = sandboxWith(FILES);
  expect(await fs(line)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect((await fs('-count /d')).stdout).toMatch(/ 2 +3 +1540 /);
});

test('files go in, move about and come out again', async () => {
  const { fs, cwd } = sandboxWith({ 'in/a': 'a\n', 'in/b.gz': gzipSync('b\n'), moved: 'm\n' });
  const lines = [
    '-put in',
    '-moveFromLocal moved in',
    '-cp in s3a://bucket/copy',
    '-mv s3://bucket/copy s3://bucket/x',
  ];
  for (const line of lines) expect(await fs(line)).toMatchObject({ status: 0, stderr: '' });
  await fs('-appendToFile - in/a', 'more\n');
  expect((await fs('-text in/* s3://bucket/x/a')).stdout).toBe('a\nmore\nb\nm\na\n');
  await fs('-getmerge -nl in/[am]* out/merged');
  await fs('-get s3://bucket/x out');
  expect(readFileSync(join(cwd, 'out/merged'), 'utf8')).toBe('a\nmore\n\nm\n\n');
  expect([readdirSync(join(cwd, 'out/x')), existsSync(join(cwd, 'moved'))]).toEqual([['a', 'b.gz', 'moved'], false]);
  expect((await fs('-ls -C /')).stdout).toBe('/user\n');
});

test('attributes follow a file that is moved, and end with it', async () => {
  const { fs } = sandboxWith(FILES);
  const shown = async (path) => (await fs(`-stat "%A %u %g %r" ${path}`)).stdout;
  for (const line of ['-chmod -R go=X,u-w /d', '-chown bob:staff /d/a', '-setrep 3 /d/a', '-mv /d /e']) await fs(line);
  expect(await shown('/e/a /e/s')).toBe('r-------- bob staff 3\nr-x--x--x ann supergroup 0\n');
  await fs('-rm /e/a');
  await fs('-D fs.permissions.umask-mode=027 -put note /e/a');
  expect(await shown('/e/a')).toBe('rw-r----- ann supergroup 1\n');
});

test('-getmerge of nothing leaves its target as it was', async () => {
  const { fs, cwd } = sandboxWith(FILES);
  expect((await fs('-getmerge /gone/part-* note')).status).toBe(1);
  expect(readFileSync(join(cwd, 'note'), 'utf8')).toBe('local\n');
});

test('no dots and no link lead out of the root', async () => {
  const { fs, run, cwd } = sandboxWith({ ...FILES, 'outside/secret': 'secret\n' });
  symlinkSync('../../outside', join(cwd, 'root/d/out'));
  symlinkSync('../outside/new', join(cwd, 'root/dangling'));
  symlinkSync('d/a', join(cwd, 'root/inside'));
  const attempts = ['/../outside/secret', 's3://b/../../../../outside/secret', '/d/out/secret', '/d/out/*', '/dangling']
    .flatMap((path) => [`-cat ${path}`, `-put -f note ${path}`, `-appendToFile note ${path}`, `-rm ${path}`])
    .concat(['-get /d got', '-cp /d /copy', '-ls /.mrpipe', '-ls s3://../x']);
  for (const line of attempts) expect([line, (await fs(line)).status > 0]).toEqual([line, true]);
  const shipping = await run('mapred streaming -files hdfs:///d -input /inside -output /o -mapper cat');
  expect(shipping).toMatchObject({ status: 5, stderr: expect.stringContaining('leads out') });
  expect((await fs('-cat /inside')).stdout).toBe('one\n');
  expect((await fs('-rm -r /d')).status).toBe(0);
  expect(readdirSync(join(cwd, 'got'))).toEqual(['a', 'big', 's']);
  expect(readdirSync(join(cwd, 'outside'))).toEqual(['secret']);
  expect(readFileSync(join(cwd, 'outside/secret'), 'utf8')).toBe('secret\n');
});

test("in local mode, a folder that is neither the script's nor a job's output is removed only by its file: address", async () => {
  const other = folderWith({ 'data/mine': '', 'out/part-00000': '', 'out/_SUCCESS': '' });
  const { fs } = sandboxWith({ 'tmp/.keep': '', 'old/x': '' }, { local: true });
  const tmpdir = jest.spyOn(jest.requireActual('node:os'), 'tmpdir').mockReturnValue(folderWith());
  try {
    expect((await fs(`-rm -r ${other}/data`)).stderr).toContain(`write file://${other}/data`);
    expect((await fs('-rm -r .')).stderr).toContain('working folder');
    expect((await fs(`-rm -r old ${other}/out`)).status).toBe(0);
    expect(readdirSync(other)).toEqual(['data']);
    expect((await fs(`-rm -r file://${other}/data`)).status).toBe(0);
  } finally {
    tmpdir.mockRestore();
  }
});
