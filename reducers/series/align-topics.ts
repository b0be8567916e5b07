import { reducer } from '../../lib/index.ts';
import { alignAll } from '../../lib/analyses/series/align.ts';
import { packTopic } from '../../lib/analyses/series/aligned-topics.ts';
import { READINGS } from '../../lib/analyses/series/gather-readings.ts';
import { similarity } from '../../lib/analyses/series/jobs.ts';

reducer({
  job: similarity,
  reads: READINGS,
  writes: 'name, a value for every weekday, packed',
  takes: ['from', 'to', 'maxGap'],
  reduce(records, task) {
    for (const { name, values } of alignAll(records, 'topics', task)) task.emit(name, packTopic(values, task.options));
  },
});
