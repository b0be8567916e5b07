import { reducer } from '../../lib/index.ts';
import { alignAll } from '../../lib/analyses/series/align.ts';
import { READINGS } from '../../lib/analyses/series/gather-readings.ts';
import { align } from '../../lib/analyses/series/jobs.ts';

reducer({
  job: align,
  reads: READINGS,
  writes: 'result',
  takes: ['from', 'to', 'maxGap'],
  reduce(records, task) {
    for (const series of alignAll(records, 'series', task)) task.result(series);
  },
});
