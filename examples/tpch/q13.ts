import { count, job } from 'mrpipe';
import { customer, orders } from './tables.ts';

// How many customers have made each number of orders, special requests aside.
export default job({ inputs: { customer, orders } }, ({ customer, orders }) =>
  customer
    .join(
      orders.filter((order) => !/special.*requests/.test(order.o_comment)),
      { on: { c_custkey: 'o_custkey' }, type: 'left' },
    )
    .groupBy('c_custkey')
    .aggregate({ c_count: count('o_orderkey') })
    .groupBy('c_count')
    .aggregate({ custdist: count() })
    .sortBy('-custdist', '-c_count'),
);
