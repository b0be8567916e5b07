import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findStreamingJar } from '../../../lib/storage/hadoop/installation.ts';
import { COUNTED, COUNTING, wordsFor } from '../../engines/hadoop/support.ts';
import { folderWith, mrpipe } from '../../support/run.ts';
import { NO_RETRIES, ON_HADOOP } from './hadoop.ts';

const bin = join(process.env.HADOOP_HOME, 'bin');
// Local mode has no history to ask, so this keeps what the client prints when a job ends.
const SPY = `#!/bin/sh
spy=$HADOOP_HOME; export HADOOP_HOME='${process.env.HADOOP_HOME}'
[ "$1" = jar ] || exec '${bin}/hadoop' "$@"
'${bin}/hadoop' "$@" 2> "$spy/log"; status=$?
cat "$spy/log" >&2; exit $status`;

test.each(COUNTED)(
  'with %i rare words and %i reducers, Hadoop has the counters that fit',
  (rare, reducers, expected) => {
    const cwd = folderWith({ 'words.txt': wordsFor(rare), 'bin/hadoop': SPY });
    const flags = ['-D', `mapreduce.job.reduces=${reducers}`, '--streaming-jar', findStreamingJar(bin), ...NO_RETRIES];
    const run = mrpipe(['run', COUNTING, 'words.txt', ...ON_HADOOP, ...flags], { cwd, env: { HADOOP_HOME: cwd } });
    expect(run).toMatchObject({ status: 0 });
    const counters = readFileSync(join(cwd, 'log'), 'utf8').split('Counters: ').at(-1);
    for (const counter of expected) expect(counters).toContain(`\t${counter}`);
  },
);
