import { job, mean, sum } from 'mrpipe';
import { lineitem, part } from './tables.ts';

// The yearly revenue of orders for unusually small quantities of some parts.
export default job({ inputs: { lineitem, part } }, ({ lineitem, part }) => {
  const wanted = part.filter((each) => each.p_brand === 'Brand#23' && each.p_container === 'MED BOX');
  const items = lineitem.join(wanted, { on: { l_partkey: 'p_partkey' } });
  const usual = items.groupBy('p_partkey').aggregate({ usual: mean('l_quantity') });
  return items
    .join(usual, { on: 'p_partkey' })
    .filter((item) => item.usual !== null && item.l_quantity < 0.2 * item.usual)
    .groupBy()
    .aggregate({ total: sum('l_extendedprice') })
    .map(({ total }) => ({ avg_yearly: total / 7 }));
});
