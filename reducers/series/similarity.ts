import { alignAll } from '../../lib/analyses/series/align.ts';
import { limitOf, similarity } from '../../lib/analyses/series/jobs.ts';
import { unpackTopics } from '../../lib/analyses/series/packed-readings.ts';
import { READINGS } from '../../lib/analyses/series/reading-table.ts';
import type { Triple } from '../../lib/analyses/series/search/search.ts';
import { byResultOrder, similarTriples } from '../../lib/analyses/series/similar-triples.ts';
import { reducer, TopK } from '../../lib/index.ts';

reducer({
  job: similarity,
  reads: READINGS,
  side: { alignedTopics: (records: Iterable<string[]>) => records },
  writes: 'result',
  takes: ['from', 'to', 'maxGap', 'aggregate', 'top', 'threshold'],
  reduce(records, task) {
    const { options, side, result, sortedLater } = task;
    const write = ({ similarity, stock, topicA, topicB }: Triple, rank: number | null): void =>
      result({ rank, similarity, stock, topic_a: topicA, topic_b: topicB });

    const limit = limitOf(options);
    const leaders = new TopK(limit, byResultOrder);
    const cutoff = (): number => leaders.worst?.similarity ?? options.threshold ?? -1;
    const topics = unpackTopics(side.alignedTopics, options);
    for (const triple of similarTriples(alignAll(records, 'stocks', task), topics, cutoff, task)) {
      // A threshold may match millions, which the next step can sort on disk.
      if (limit === Infinity && sortedLater) write(triple, null);
      else leaders.offer(triple);
    }
    leaders.ranked().forEach((triple, index) => write(triple, index + 1));
  },
});
