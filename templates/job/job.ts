import { dataset, defineJob, field, option } from 'mrpipe';

// The columns of the input. A row that breaks a rule is rejected, and reported with its file and line.
const sales = dataset({
  name: 'sales',
  fields: { date: field.date(), city: field.text(), amount: field.number({ min: 0 }) },
});

export default defineJob({
  name: 'my-job',
  summary: 'The sales of each city',
  inputs: { sales: sales.select(['city', 'amount']) },
  options: { minAmount: option.number('leave out smaller sales', { default: 0 }) },
  columns: { city: 'text', sales: 'integer', total: { type: 'decimal', decimals: 2 } },
  order: ['city'],
  // Scripts are named by their path in this folder.
  steps: [{ name: 'totals', mapper: 'mapper', reducer: 'reducer' }],
});
