import { count, dataset, field, job, option, sum } from 'mrpipe';

// The columns of the input. A row that breaks a rule is rejected, and reported with its file and line.
const sales = dataset({
  name: 'sales',
  fields: { date: field.date(), city: field.text(), amount: field.number({ min: 0 }) },
});

export default job(
  {
    summary: 'The sales of each city',
    inputs: { sales: sales.select(['city', 'amount']) },
    options: { minAmount: option.number('leave out smaller sales', { default: 0 }) },
    columns: { total: { type: 'decimal', decimals: 2 } },
  },
  ({ sales }, { minAmount }) =>
    sales
      .filter((sale) => sale.amount >= minAmount)
      .groupBy('city')
      .aggregate({ sales: count(), total: sum('amount') }),
);
