import { count, job, timeOf } from 'mrpipe';
import { lineitem, orders } from './tables.ts';

const [from, to] = [timeOf('1994-01-01'), timeOf('1995-01-01')];
const URGENT = ['1-URGENT', '2-HIGH'];

// The items that came late by mail or by ship, counted by the priority of their orders.
export default job({ inputs: { orders, lineitem } }, ({ orders, lineitem }) =>
  lineitem
    .filter((item) => item.l_shipmode === 'MAIL' || item.l_shipmode === 'SHIP')
    .filter((item) => item.l_shipdate < item.l_commitdate && item.l_commitdate < item.l_receiptdate)
    .filter((item) => item.l_receiptdate >= from && item.l_receiptdate < to)
    .join(orders, { on: { l_orderkey: 'o_orderkey' } })
    .groupBy('l_shipmode')
    .aggregate({
      high_line_count: count((item) => URGENT.includes(item.o_orderpriority)),
      low_line_count: count((item) => !URGENT.includes(item.o_orderpriority)),
    }),
);
