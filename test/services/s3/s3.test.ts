// These need a Hadoop in HADOOP_HOME with hadoop-aws on its class path, and moto. Local mode will do.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { cli, folderWith, mrpipe } from '../../support/run.ts';
import { ON_HADOOP, PRICE_HEADER, priceRows } from '../cluster/hadoop.ts';
import { startS3 } from './server.ts';

const files = {
  'prices/at=2010-01-01T00:00/a.csv': `${PRICE_HEADER}${priceRows(800)}T1,1,x,1,1,1,1,2010-01-01\n`,
  'prices/b 12:30.csv': PRICE_HEADER + priceRows(800, 'U'),
  'prices/plain.csv': PRICE_HEADER + priceRows(800, 'V'),
  'companies 1:2.csv': 'ticker,exchange,name,sector,industry\nT1,NYSE,ONE,TECH,\nU2,NYSE,TWO,ENERGY,\n',
};
const cwd = folderWith(files);
let s3;
beforeAll(async () => {
  s3 = await startS3();
  for (const [name, content] of Object.entries(files)) await s3.put(name, content);
});
afterAll(() => s3?.stop());

// The proxy lives in this process, so it must not wait for the command.
function start(...args) {
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, ...s3.env } });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { child, ended: ended.then(([stdout, stderr, [status]]) => ({ stdout, stderr, status })) };
}

test('keys with colons are read, each part is copied once, and _SUCCESS comes last', async () => {
  const job = (root) => ['run', 'stocks/sector-trends', `${root}prices`, `companies=${root}companies 1:2.csv`];
  const copies = [];
  s3.allows = ({ headers, url }) => !headers['x-amz-copy-source'] || copies.push(url.split('?')[0]);
  const places = ['--output', 's3a://bucket/trends', '--staging', 's3a://bucket/tmp'];
  expect(await start(...job('s3a://bucket/'), ...ON_HADOOP, ...places, '--reducers', '3').ended).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('rejected s3a://bucket/prices/at=2010-01-01T00:00/a.csv, line 802'),
  });

  const names = await s3.keys('trends/');
  const published = copies.filter((path) => !path.startsWith('/bucket/tmp/'));
  expect(published.toSorted()).toEqual(names.map((name) => `/bucket/trends/${name}`));
  expect(published.at(-1)).toBe('/bucket/trends/_SUCCESS');
  expect([await s3.keys('.mrpipe'), await s3.keys('tmp/')]).toEqual([[], []]);
  const expected = mrpipe(job('./'), { cwd }).stdout;
  expect(expected).toContain('ENERGY');
  expect((await start('export', 's3a://bucket/trends', '--format', 'tsv').ended).stdout).toBe(expected);
});

test('a run that is killed while it publishes leaves no result, and the next run replaces what it left', async () => {
  const job = (root) => ['run', 'stocks/top-growth', `${root}prices/*.csv`];
  const args = [...job('s3a://bucket/'), ...ON_HADOOP, '--output', 's3a://bucket/growth'];
  const killed = start(...args);
  s3.allows = ({ method, url }) => {
    if (method !== 'PUT' || !url.startsWith('/bucket/growth/part-')) return true;
    killed.child.kill('SIGKILL');
    return false;
  };
  expect((await killed.ended).status).toBeNull();
  expect(await s3.keys('growth/')).toEqual(['_manifest.json']);
  expect((await start('export', 's3a://bucket/growth').ended).stderr).toContain('not a finished result');

  s3.allows = () => true;
  expect(await start(...args, '--overwrite').ended).toMatchObject({ status: 0 });
  const exported = await start('export', 's3a://bucket/growth', '--format', 'tsv').ended;
  expect(exported).toMatchObject({ status: 0, stdout: mrpipe(job(''), { cwd }).stdout });
  expect(await s3.keys('.mrpipe')).toEqual([]);
});
