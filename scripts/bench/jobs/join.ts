import { count, dataset, field, job, sum } from 'mrpipe';

const orders = dataset({
  name: 'orders',
  fields: { order_id: field.integer(), user_id: field.integer(), amount: field.number() },
});
const users = dataset({
  name: 'users',
  fields: { user_id: field.integer(), name: field.text(), country: field.text() },
});

export default job({ inputs: { orders, users }, columns: { total: 'decimal' } }, ({ orders, users }) =>
  orders
    .join(users, { on: 'user_id' })
    .groupBy('country')
    .aggregate({ orders: count(), total: sum('amount') }),
);
