import { reducer } from '../../lib/index.ts';
import { ranking } from '../../lib/job/ranking.ts';

reducer({
  job: ranking,
  reads: 'sort key, row: what a reducer writes with --role unranked',
  writes: 'result',
  takes: ['limit', 'rankColumn'],
  reduce(records, { options: { limit = Infinity, rankColumn }, emit }) {
    let rank = 0;
    for (const row of records.groups(2)) {
      const cells = JSON.parse(row.key[1]) as string[];
      for (const copies = row.values(); !copies.next().done;) {
        if (++rank > limit) return;
        emit(rankColumn === undefined ? cells : cells.with(rankColumn - 1, String(rank)));
      }
    }
  },
});
