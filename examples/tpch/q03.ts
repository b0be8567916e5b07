import { job, sum, timeOf } from 'mrpipe';
import { customer, lineitem, orders, revenueOf } from './tables.ts';

const day = timeOf('1995-03-15');

// The ten unshipped orders of one segment that are worth most.
export default job(
  { inputs: { customer, orders, lineitem }, columns: { o_orderdate: 'date' } },
  ({ customer, orders, lineitem }) =>
    customer
      .filter((each) => each.c_mktsegment === 'BUILDING')
      .join(
        orders.filter((order) => order.o_orderdate < day),
        { on: { c_custkey: 'o_custkey' } },
      )
      .join(
        lineitem.filter((item) => item.l_shipdate > day),
        { on: { o_orderkey: 'l_orderkey' } },
      )
      .groupBy('l_orderkey', 'o_orderdate', 'o_shippriority')
      .aggregate({ revenue: sum(revenueOf) })
      .select('l_orderkey', 'revenue', 'o_orderdate', 'o_shippriority')
      .sortBy('-revenue', 'o_orderdate')
      .limit(10),
);
