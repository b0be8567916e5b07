import { alignAll } from '../../lib/analyses/series/align.ts';
import { similarity } from '../../lib/analyses/series/jobs.ts';
import { packTopic } from '../../lib/analyses/series/packed-readings.ts';
import { READINGS } from '../../lib/analyses/series/reading-table.ts';
import { reducer } from '../../lib/index.ts';

reducer({
  job: similarity,
  reads: READINGS,
  writes: 'name, a value for every weekday, packed',
  takes: ['from', 'to', 'maxGap'],
  reduce(records, task) {
    for (const { name, values } of alignAll(records, 'topics', task)) task.emit(name, packTopic(values, task.options));
  },
});
