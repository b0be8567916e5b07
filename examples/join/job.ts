import { dataset, field, job, sum } from 'mrpipe';

const orders = dataset({
  name: 'orders',
  fields: { order: field.text(), customer: field.text(), amount: field.number() },
});
const customers = dataset({ name: 'customers', fields: { id: field.text(), name: field.text() } });

// A reduce-side join, for two tables that are both too large to hold. A small one is simpler as a side input.
export default job(
  {
    summary: 'Customers, by how much they have ordered',
    inputs: { orders, customers },
    columns: { total: { type: 'decimal', decimals: 2 } },
  },
  ({ orders, customers }) =>
    customers
      .map(({ id, name }) => ({ customer: id, name }))
      .join(orders, { on: 'customer', type: 'left' })
      .groupBy('customer', 'name')
      .aggregate({ orders: sum(({ order }) => (order === null ? 0 : 1)), total: sum('amount') })
      .sortBy('-total', 'customer'),
);
