import { dataset, field, job, sum } from 'mrpipe';

const sales = dataset({ name: 'sales', fields: { currency: field.text(), amount: field.number() } });
const RATES: Record<string, { rate: number }> = { EUR: { rate: 2 }, NOK: { rate: 3 } };

export default job({ inputs: { sales } }, ({ sales: rows }) =>
  rows
    .map(({ currency, amount }) => ({ currency, amount: amount * RATES[currency].rate }))
    .groupBy('currency')
    .aggregate({ total: sum('amount') })
    .map((row) => {
      if (row.total < 0) throw new RangeError('a debt');
      return row;
    }),
);
