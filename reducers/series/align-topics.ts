import { reducer } from '../../lib/index.ts';
import { alignAll } from '../../lib/jobs/series/align.ts';
import { packTopic } from '../../lib/jobs/series/aligned-topics.ts';
import { READINGS } from '../../lib/jobs/series/gather-readings.ts';
import { similarity } from '../../lib/jobs/series/jobs.ts';

reducer({
  job: similarity,
  reads: READINGS,
  writes: 'name, a value for every weekday, packed',
  takes: ['from', 'to', 'maxGap'],
  reduce(records, task) {
    for (const { name, values } of alignAll(records, 'topics', task)) task.emit(name, packTopic(values, task.options));
  },
});
