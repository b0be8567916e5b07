import { job, sum, yearOf } from 'mrpipe';
import { lineitem, nation, orders, part, partsupp, supplier } from './tables.ts';

// The profit on green parts, for each supplier's nation and year.
export default job(
  { inputs: { part, supplier, lineitem, partsupp, orders, nation } },
  ({ part, supplier, lineitem, partsupp, orders, nation }) =>
    lineitem
      .join(
        part.filter((each) => each.p_name.includes('green')),
        { on: { l_partkey: 'p_partkey' } },
      )
      .join(supplier, { on: { l_suppkey: 's_suppkey' } })
      .join(partsupp, { on: { l_partkey: 'ps_partkey', l_suppkey: 'ps_suppkey' } })
      .join(orders, { on: { l_orderkey: 'o_orderkey' } })
      .join(nation, { on: { s_nationkey: 'n_nationkey' } })
      .map((sale) => ({
        nation: sale.n_name,
        o_year: yearOf(sale.o_orderdate),
        amount: sale.l_extendedprice * (1 - sale.l_discount) - sale.ps_supplycost * sale.l_quantity,
      }))
      .groupBy('nation', 'o_year')
      .aggregate({ sum_profit: sum('amount') })
      .sortBy('nation', '-o_year'),
);
