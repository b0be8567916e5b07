import { job, sum, timeOf, yearOf } from 'mrpipe';
import { customer, lineitem, nation, orders, part, region, supplier } from './tables.ts';

const [from, to] = [timeOf('1995-01-01'), timeOf('1997-01-01')];

// Brazil's share of the American market for one type of part, in each of two years.
export default job(
  { inputs: { part, supplier, lineitem, orders, customer, nation, region } },
  ({ part, supplier, lineitem, orders, customer, nation, region }) => {
    const americas = nation.join(
      region.filter((each) => each.r_name === 'AMERICA'),
      { on: { n_regionkey: 'r_regionkey' }, type: 'semi' },
    );
    return lineitem
      .join(
        part.filter((each) => each.p_type === 'ECONOMY ANODIZED STEEL'),
        { on: { l_partkey: 'p_partkey' } },
      )
      .join(
        orders.filter((order) => order.o_orderdate >= from && order.o_orderdate < to),
        { on: { l_orderkey: 'o_orderkey' } },
      )
      .join(customer, { on: { o_custkey: 'c_custkey' } })
      .join(americas, { on: { c_nationkey: 'n_nationkey' }, type: 'semi' })
      .join(supplier, { on: { l_suppkey: 's_suppkey' } })
      .join(nation, { on: { s_nationkey: 'n_nationkey' } })
      .map((sale) => ({
        o_year: yearOf(sale.o_orderdate),
        nation: sale.n_name,
        volume: sale.l_extendedprice * (1 - sale.l_discount),
      }))
      .groupBy('o_year')
      .aggregate({ brazil: sum((sale) => (sale.nation === 'BRAZIL' ? sale.volume : 0)), all: sum('volume') })
      .map(({ o_year, brazil, all }) => ({ o_year, mkt_share: brazil / all }));
  },
);
