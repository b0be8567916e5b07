import { dirname, join } from 'node:path';
import { AWKWARD_PRICES, topGrowthByHand } from '../../engines/hadoop/support.ts';
import { execute, folderWith, mrpipe } from '../../support/run.ts';
import { NO_RETRIES, remoteFolder } from './hadoop.ts';

const { folder, env, fs } = remoteFolder();

test('built scripts that are submitted by hand read awkward files, which Hadoop cuts, as mrpipe run does', () => {
  const names = ['a title, a byte-order mark and CRLF', 'Windows-1252', 'UTF-16', 'a field in the name of a folder'];
  const files = names.flatMap((name, i) =>
    Object.entries(AWKWARD_PRICES[name]).map(([file, bytes]) => [`in/${i}/${file}`, bytes]),
  );
  const cwd = folderWith(Object.fromEntries(files));
  fs('-put', join(cwd, 'in'), folder);
  const inputs = files.map(([name]) => `${folder}/${dirname(name)}`).join();
  // Local mode cuts a file only at its blocks.
  const cuts = ['-D', folder.startsWith('viewfs:') ? 'fs.local.block.size=350' : 'mapreduce.job.maps=8'];
  const args = [...cuts, ...NO_RETRIES, ...topGrowthByHand(inputs, `${folder}/out`)];
  const { status, stderr } = execute(join(process.env.HADOOP_HOME, 'bin/mapred'), ['streaming', ...args], { cwd, env });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/number of splits:([7-9]|1\d)/) });
  expect(fs('-cat', `${folder}/out/part-*`)).toBe(mrpipe(['run', 'stocks/top-growth', 'in'], { cwd }).stdout);
});
