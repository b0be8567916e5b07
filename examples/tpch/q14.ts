import { job, sum, timeOf } from 'mrpipe';
import { lineitem, part } from './tables.ts';

const [from, to] = [timeOf('1995-09-01'), timeOf('1995-10-01')];

// The share of a month's revenue that came from promotions.
export default job({ inputs: { lineitem, part } }, ({ lineitem, part }) =>
  lineitem
    .filter((item) => item.l_shipdate >= from && item.l_shipdate < to)
    .map((item) => ({ p_partkey: item.l_partkey, volume: item.l_extendedprice * (1 - item.l_discount) }))
    .join(part, { on: 'p_partkey' })
    .groupBy()
    .aggregate({ promoted: sum((sale) => (sale.p_type.startsWith('PROMO') ? sale.volume : 0)), all: sum('volume') })
    .map(({ promoted, all }) => ({ promo_revenue: (100 * promoted) / all })),
);
