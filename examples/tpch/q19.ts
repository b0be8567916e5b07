import { job, sum } from 'mrpipe';
import { lineitem, part, revenueOf } from './tables.ts';

const KINDS = [
  { brand: 'Brand#12', containers: ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'], fewest: 1, largest: 5 },
  { brand: 'Brand#23', containers: ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'], fewest: 10, largest: 10 },
  { brand: 'Brand#34', containers: ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'], fewest: 20, largest: 15 },
];

// The revenue of three kinds of order that were delivered in person, by air.
export default job({ inputs: { lineitem, part } }, ({ lineitem, part }) =>
  lineitem
    .filter((item) => ['AIR', 'AIR REG'].includes(item.l_shipmode) && item.l_shipinstruct === 'DELIVER IN PERSON')
    .join(part, { on: { l_partkey: 'p_partkey' } })
    .filter(({ p_brand, p_container, p_size, l_quantity }) =>
      KINDS.some(
        ({ brand, containers, fewest, largest }) =>
          p_brand === brand &&
          containers.includes(p_container) &&
          l_quantity >= fewest &&
          l_quantity <= fewest + 10 &&
          p_size >= 1 &&
          p_size <= largest,
      ),
    )
    .groupBy()
    .aggregate({ revenue: sum(revenueOf) }),
);
