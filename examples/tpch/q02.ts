import { job, min } from 'mrpipe';
import { nation, part, partsupp, region, supplier } from './tables.ts';

// The cheapest European supplier of each brass part of one size.
export default job(
  { inputs: { part, supplier, partsupp, nation, region } },
  ({ part, supplier, partsupp, nation, region }) => {
    const europe = region.filter((each) => each.r_name === 'EUROPE');
    const offers = partsupp
      .join(
        part.filter((each) => each.p_size === 15 && each.p_type.endsWith('BRASS')),
        { on: { ps_partkey: 'p_partkey' } },
      )
      .join(supplier, { on: { ps_suppkey: 's_suppkey' } })
      .join(nation, { on: { s_nationkey: 'n_nationkey' } })
      .join(europe, { on: { n_regionkey: 'r_regionkey' } });
    const cheapest = offers.groupBy('p_partkey').aggregate({ ps_supplycost: min('ps_supplycost') });
    return offers
      .join(cheapest, { on: ['p_partkey', 'ps_supplycost'] })
      .select('s_acctbal', 's_name', 'n_name', 'p_partkey', 'p_mfgr', 's_address', 's_phone', 's_comment')
      .sortBy('-s_acctbal', 'n_name', 's_name', 'p_partkey')
      .limit(100);
  },
);
