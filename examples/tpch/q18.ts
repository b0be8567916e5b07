import { job, sum } from 'mrpipe';
import { customer, lineitem, orders } from './tables.ts';

// The hundred dearest orders of more than 300 units, with their customers.
export default job(
  { inputs: { customer, orders, lineitem }, columns: { o_orderdate: 'date' } },
  ({ customer, orders, lineitem }) =>
    lineitem
      .groupBy('l_orderkey')
      .aggregate({ quantity: sum('l_quantity') })
      .filter(({ quantity }) => quantity > 300)
      .join(orders, { on: { l_orderkey: 'o_orderkey' } })
      .join(customer, { on: { o_custkey: 'c_custkey' } })
      .select('c_name', 'c_custkey', 'o_orderkey', 'o_orderdate', 'o_totalprice', 'quantity')
      .sortBy('-o_totalprice', 'o_orderdate')
      .limit(100),
);
