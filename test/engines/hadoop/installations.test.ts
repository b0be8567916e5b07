import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { heapProperties } from '../../../lib/engines/hadoop/heap.ts';
import { askForStreamingJar, findStreamingJar } from '../../../lib/storage/hadoop/installation.ts';
import { folderWith, mrpipe } from '../../support/run.ts';

const JAR = 'lib/hadoop-mapreduce/hadoop-streaming.jar';

test("the jar is found in a parcel, through a link to the parcel's wrapper", () => {
  const [parcel, bin] = [
    folderWith({ 'bin/hadoop': '#!/bin/sh', 'lib/hadoop/bin/hadoop': '', [JAR]: '' }),
    folderWith(),
  ];
  symlinkSync(join(parcel, 'bin/hadoop'), join(bin, 'hadoop'));
  expect(findStreamingJar(bin)).toBe(join(parcel, JAR));
});

test('any other wrapper is asked where its Hadoop is', () => {
  const site = folderWith({ [JAR]: '' });
  const bin = folderWith({ hadoop: `#!/bin/sh\n[ $1 = envvars ] && echo "HADOOP_COMMON_HOME='${site}/lib/hadoop'"` });
  expect(askForStreamingJar(bin)).toBe(join(site, JAR));
});

describe('a site that fixes the heap', () => {
  const site = { 'mapreduce.map.java.opts': '-Dx=1 -Xmx2458m', 'mapreduce.map.memory.mb': '3072' };

  test.each([
    [{}, '-Dx=1 -Xmx1536m'],
    [{ 'mapreduce.map.memory.mb': '8192' }, '-Dx=1 -Xmx4096m'],
    [{ 'mapreduce.job.heap.memory-mb.ratio': '0.25' }, '-Dx=1 -Xmx768m'],
    [{ 'mapreduce.map.java.opts': '-Xmx3g' }, undefined],
  ])('with %j has its options replaced by %s', (given, options) => {
    expect(heapProperties(given, site)['mapreduce.map.java.opts']).toBe(options);
  });

  test('is read from mapred-site.xml', () => {
    const elements = Object.entries(site).map(
      ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
    );
    const home = folderWith({
      'bin/hadoop': '#!/bin/sh',
      'etc/hadoop/mapred-site.xml': `<configuration>${elements.join('\n')}</configuration>`,
      'p.csv': 'ticker,close,low,high,volume,date\n',
    });
    const args = ['explain', 'stocks/top-growth', 'p.csv', '--engine', 'hadoop', '--staging', 'hdfs:///tmp'];
    expect(mrpipe(args, { cwd: home, env: { HADOOP_HOME: home, HADOOP_CONF_DIR: '' } }).stdout).toContain('-Xmx1536m');
  });
});
