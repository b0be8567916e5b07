import { job, sum, timeOf } from 'mrpipe';
import { lineitem } from '../../../examples/tpch/tables.ts';

const [from, to] = [timeOf('1994-01-01'), timeOf('1995-01-01')];

// What a year's small discounts cost.
export default job({ inputs: { lineitem } }, ({ lineitem }) =>
  lineitem
    .select('l_shipdate', 'l_discount', 'l_quantity', 'l_extendedprice')
    .filter((item) => item.l_shipdate >= from && item.l_shipdate < to)
    .filter((item) => item.l_discount >= 0.05 && item.l_discount <= 0.07 && item.l_quantity < 24)
    .groupBy()
    .aggregate({ revenue: sum((item) => item.l_extendedprice * item.l_discount) }),
);
