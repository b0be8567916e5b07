import { count, dataset, field, job, sum } from 'mrpipe';

const orders = dataset({
  name: 'orders',
  fields: { order: field.text(), customer: field.text(), amount: field.number() },
});
const customers = dataset({ name: 'customers', fields: { id: field.text(), name: field.text() } });

// The run decides by the tables' sizes whether the join is done in the mapper or in a shuffle.
export default job(
  {
    summary: 'Customers, by how much they have ordered',
    inputs: { orders, customers },
    columns: { total: { type: 'decimal', decimals: 2 } },
  },
  ({ orders, customers }) =>
    customers
      .join(orders, { on: { id: 'customer' }, type: 'left' })
      .groupBy('id', 'name')
      .aggregate({ orders: count('order'), total: sum('amount') })
      .sortBy('-total', 'id'),
);
