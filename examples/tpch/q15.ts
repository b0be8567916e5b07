import { job, max, sum, timeOf } from 'mrpipe';
import { lineitem, revenueOf, supplier } from './tables.ts';

const [from, to] = [timeOf('1996-01-01'), timeOf('1996-04-01')];

// The supplier with the most revenue in a quarter.
export default job({ inputs: { supplier, lineitem } }, ({ supplier, lineitem }) => {
  const revenues = lineitem
    .filter((item) => item.l_shipdate >= from && item.l_shipdate < to)
    .groupBy('l_suppkey')
    .aggregate({ total_revenue: sum(revenueOf) });
  const most = revenues.groupBy().aggregate({ total_revenue: max('total_revenue') });
  return revenues
    .join(most, { on: 'total_revenue' })
    .join(supplier, { on: { l_suppkey: 's_suppkey' } })
    .select('s_suppkey', 's_name', 's_address', 's_phone', 'total_revenue')
    .sortBy('s_suppkey');
});
