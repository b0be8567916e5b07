import { count, job, timeOf } from 'mrpipe';
import { lineitem, orders } from './tables.ts';

const [from, to] = [timeOf('1993-07-01'), timeOf('1993-10-01')];

// A quarter's orders that had a late item, by priority.
export default job({ inputs: { orders, lineitem } }, ({ orders, lineitem }) => {
  const late = lineitem.filter((item) => item.l_commitdate < item.l_receiptdate);
  return orders
    .filter((order) => order.o_orderdate >= from && order.o_orderdate < to)
    .join(late, { on: { o_orderkey: 'l_orderkey' }, type: 'semi' })
    .groupBy('o_orderpriority')
    .aggregate({ order_count: count() });
});
