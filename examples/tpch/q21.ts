import { count, job } from 'mrpipe';
import { lineitem, nation, orders, supplier } from './tables.ts';

// The Saudi suppliers who alone kept an order of several suppliers waiting.
export default job({ inputs: { supplier, lineitem, orders, nation } }, ({ supplier, lineitem, orders, nation }) => {
  const saudis = supplier.join(
    nation.filter((each) => each.n_name === 'SAUDI ARABIA'),
    { on: { s_nationkey: 'n_nationkey' } },
  );
  const late = lineitem.filter((item) => item.l_receiptdate > item.l_commitdate);
  return late
    .join(saudis, { on: { l_suppkey: 's_suppkey' } })
    .join(
      orders.filter((order) => order.o_orderstatus === 'F'),
      { on: { l_orderkey: 'o_orderkey' } },
    )
    .join(lineitem, { on: 'l_orderkey', type: 'semi', where: (item, other) => other.l_suppkey !== item.l_suppkey })
    .join(late, { on: 'l_orderkey', type: 'anti', where: (item, other) => other.l_suppkey !== item.l_suppkey })
    .groupBy('s_name')
    .aggregate({ numwait: count() })
    .sortBy('-numwait', 's_name')
    .limit(100);
});
