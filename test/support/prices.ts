export const PRICES_HEADER = 'ticker,open,close,adj_close,low,high,volume,date\n';

/** A prices file from `[ticker, close, date]` rows. Every low is 1, high 2 and volume 100. */
export const pricesOf = (rows) =>
  PRICES_HEADER + rows.map(([ticker, close, date]) => `${ticker},1,${close},1,1,2,100,${date}\n`).join('');

/** Ticker `Tn` grows from 100 to 100 + n. Two rows each. */
export const growingRows = (tickers) =>
  Array.from({ length: tickers }, (_, n) => [
    [`T${n}`, 100, '2016-01-04'],
    [`T${n}`, 100 + n, '2017-01-04'],
  ]).flat();
