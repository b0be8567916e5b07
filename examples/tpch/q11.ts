import { job, sum } from 'mrpipe';
import { nation, partsupp, supplier } from './tables.ts';

const SHARE = 0.0001;

// The parts that make up a notable share of the value of German stock.
export default job({ inputs: { partsupp, supplier, nation } }, ({ partsupp, supplier, nation }) => {
  const stock = partsupp
    .join(supplier, { on: { ps_suppkey: 's_suppkey' } })
    .join(
      nation.filter((each) => each.n_name === 'GERMANY'),
      { on: { s_nationkey: 'n_nationkey' } },
    )
    .groupBy('ps_partkey')
    .aggregate({ value: sum((offer) => offer.ps_supplycost * offer.ps_availqty) });
  return stock
    .side('total', stock.groupBy().aggregate({ total: sum('value') }), ([{ total }]) => total)
    .filter(({ value }, { side }) => value > side.total * SHARE)
    .sortBy('-value', 'ps_partkey');
});
