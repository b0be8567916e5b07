import { job, sum, timeOf } from 'mrpipe';
import { customer, lineitem, nation, orders, revenueOf } from './tables.ts';

const [from, to] = [timeOf('1993-10-01'), timeOf('1994-01-01')];

// The twenty customers whose returns lost most revenue in a quarter.
export default job({ inputs: { customer, orders, lineitem, nation } }, ({ customer, orders, lineitem, nation }) =>
  customer
    .join(
      orders.filter((order) => order.o_orderdate >= from && order.o_orderdate < to),
      { on: { c_custkey: 'o_custkey' } },
    )
    .join(
      lineitem.filter((item) => item.l_returnflag === 'R'),
      { on: { o_orderkey: 'l_orderkey' } },
    )
    .join(nation, { on: { c_nationkey: 'n_nationkey' } })
    .groupBy('c_custkey', 'c_name', 'c_acctbal', 'c_phone', 'n_name', 'c_address', 'c_comment')
    .aggregate({ revenue: sum(revenueOf) })
    .select('c_custkey', 'c_name', 'revenue', 'c_acctbal', 'n_name', 'c_address', 'c_phone', 'c_comment')
    .sortBy('-revenue')
    .limit(20),
);
