import { job, sum, timeOf } from 'mrpipe';
import { customer, lineitem, nation, orders, region, revenueOf, supplier } from './tables.ts';

const [from, to] = [timeOf('1994-01-01'), timeOf('1995-01-01')];

// A year's revenue in each Asian nation, from orders that its own suppliers filled.
export default job(
  { inputs: { customer, orders, lineitem, supplier, nation, region } },
  ({ customer, orders, lineitem, supplier, nation, region }) =>
    customer
      .join(
        orders.filter((order) => order.o_orderdate >= from && order.o_orderdate < to),
        { on: { c_custkey: 'o_custkey' } },
      )
      .join(lineitem, { on: { o_orderkey: 'l_orderkey' } })
      .join(supplier, { on: { l_suppkey: 's_suppkey', c_nationkey: 's_nationkey' } })
      .join(nation, { on: { s_nationkey: 'n_nationkey' } })
      .join(
        region.filter((each) => each.r_name === 'ASIA'),
        { on: { n_regionkey: 'r_regionkey' } },
      )
      .groupBy('n_name')
      .aggregate({ revenue: sum(revenueOf) })
      .sortBy('-revenue'),
);
