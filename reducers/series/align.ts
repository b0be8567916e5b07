import { alignAll } from '../../lib/analyses/series/align.ts';
import { align } from '../../lib/analyses/series/jobs.ts';
import { READINGS } from '../../lib/analyses/series/reading-table.ts';
import { reducer } from '../../lib/index.ts';

reducer({
  job: align,
  reads: READINGS,
  writes: 'result',
  takes: ['from', 'to', 'maxGap'],
  reduce(records, task) {
    for (const series of alignAll(records, 'series', task)) task.result(series);
  },
});
