import { dataset, defineJob, field } from 'mrpipe';

const orders = dataset({
  name: 'orders',
  fields: { order: field.text(), customer: field.text(), amount: field.number() },
});
const customers = dataset({ name: 'customers', fields: { id: field.text(), name: field.text() } });

// A reduce-side join, for two tables that are both too large to hold. A small one is simpler as a side input.
export default defineJob({
  name: 'join',
  summary: 'Customers, by how much they have ordered',
  inputs: { orders: orders.select(['customer', 'amount']), customers: customers.select(['id', 'name']) },
  columns: { rank: 'integer', id: 'text', name: 'text', total: { type: 'decimal', decimals: 2 } },
  order: ['-total', 'id'],
  key: ['id'],
  steps: [
    { name: 'names', reads: 'customers', mapper: 'customer-names' },
    { name: 'amounts', reads: 'orders', mapper: 'order-amounts' },
    // The key is the id and then the kind of record. One reducer gets all of an id, and "customer" sorts before "order".
    { name: 'join', reads: ['names', 'amounts'], reducer: 'join', keyFields: 2, partitionFields: 1 },
  ],
  // The reducer writes its rows in the order of ids. This sorts and numbers them.
  ranking: { column: 'rank' },
  verify: ({ duplicates }) =>
    duplicates ? `${duplicates} of the customers repeat an id. Keep one row an id.` : undefined,
});
