import { option, reducer } from '../../lib/index.ts';

reducer({
  job: {
    name: 'every job that ranks its result',
    inputs: {},
    options: {
      limit: option.integer('how many rows to keep', { min: 0 }),
      rankColumn: option.integer('the column to number, from 1', { min: 1 }),
    },
    columns: {},
    order: [],
  },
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
