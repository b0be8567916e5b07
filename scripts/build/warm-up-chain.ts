import { count, job, prices, sum, yearOf } from 'mrpipe';

// The build runs this, to learn which of the library's functions a common chain calls.
export default job({ inputs: { prices: prices.select(['ticker', 'close', 'date']) } }, ({ prices }) =>
  prices
    .filter(({ close }) => close > 0)
    .map(({ ticker, close, date }) => ({ ticker, close, year: yearOf(date) }))
    .groupBy('ticker', 'year')
    .aggregate({ days: count(), total: sum('close') })
    .sortBy('-total'),
);
