import { job, sum, timeOf } from 'mrpipe';
import { lineitem, nation, part, partsupp, supplier } from './tables.ts';

const [from, to] = [timeOf('1994-01-01'), timeOf('1995-01-01')];

// The Canadian suppliers that hold too much of some forest part.
export default job(
  { inputs: { supplier, nation, partsupp, part, lineitem } },
  ({ supplier, nation, partsupp, part, lineitem }) => {
    const shipped = lineitem
      .filter((item) => item.l_shipdate >= from && item.l_shipdate < to)
      .groupBy('l_partkey', 'l_suppkey')
      .aggregate({ shipped: sum('l_quantity') });
    const excess = partsupp
      .join(
        part.filter((each) => each.p_name.startsWith('forest')),
        { on: { ps_partkey: 'p_partkey' }, type: 'semi' },
      )
      .join(shipped, { on: { ps_partkey: 'l_partkey', ps_suppkey: 'l_suppkey' } })
      .filter((offer) => offer.ps_availqty > 0.5 * offer.shipped);
    return supplier
      .join(
        nation.filter((each) => each.n_name === 'CANADA'),
        { on: { s_nationkey: 'n_nationkey' } },
      )
      .join(excess, { on: { s_suppkey: 'ps_suppkey' }, type: 'semi' })
      .select('s_name', 's_address')
      .sortBy('s_name');
  },
);
