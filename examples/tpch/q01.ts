import { count, job, mean, sum, timeOf } from 'mrpipe';
import { lineitem, revenueOf } from './tables.ts';

const until = timeOf('1998-09-02');

// Totals and means of the items shipped by a day, for each flag and status.
export default job({ inputs: { lineitem } }, ({ lineitem }) =>
  lineitem
    .filter((item) => item.l_shipdate <= until)
    .groupBy('l_returnflag', 'l_linestatus')
    .aggregate({
      sum_qty: sum('l_quantity'),
      sum_base_price: sum('l_extendedprice'),
      sum_disc_price: sum(revenueOf),
      sum_charge: sum((item) => item.l_extendedprice * (1 - item.l_discount) * (1 + item.l_tax)),
      avg_qty: mean('l_quantity'),
      avg_price: mean('l_extendedprice'),
      avg_disc: mean('l_discount'),
      count_order: count(),
    }),
);
