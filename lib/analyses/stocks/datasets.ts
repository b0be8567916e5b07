import { compareText } from '../../base/text.ts';
import { dataset, field } from '../../input/dataset.ts';

// The names are those of Yahoo, Nasdaq, Stooq, investing.com, Alpha Vantage, India's exchanges and Kaggle's copies.
const TICKER = {
  upperCase: true,
  aliases: ['symbol', 'ticker symbol', 'stock symbol', 'ACT Symbol', 'TckrSymb'],
  mainAlias: 'symbol',
};

export const prices = dataset({
  name: 'prices',
  fields: {
    ticker: field.text({ ...TICKER, vagueAliases: ['name', 'stock', 'code'] }),
    open: field.number({ aliases: ['open price', 'opening price', 'OpnPric', '1. open', 'Otwarcie'] }),
    close: field.number({
      above: 0,
      aliases: ['Close/Last', 'close price', 'closing price', 'ClsPric', '4. close', 'Zamkniecie'],
      vagueAliases: ['price', 'last', 'last price'],
    }),
    adj_close: field.number({ aliases: ['adjusted close', 'adj close price', '5. adjusted close'] }),
    low: field.number({ aliases: ['low price', 'LwPric', '3. low', 'Najnizszy'] }),
    high: field.number({ aliases: ['high price', 'HghPric', '2. high', 'Najwyzszy'] }),
    volume: field.number({
      aliases: [
        'vol',
        'TOTTRDQTY',
        'TTL_TRD_QNTY',
        'TtlTradgVol',
        'total traded quantity',
        'shares traded',
        '5. volume',
        '6. volume',
        'Wolumen',
      ],
    }),
    date: field.date({
      aliases: ['trade date', 'trading date', 'TradDt', 'DATE1', 'DTYYYYMMDD'],
      vagueAliases: ['timestamp', 'datetime', 'time', 'day', 'Data'],
    }),
  },
});

export const companies = dataset({
  name: 'companies',
  fields: {
    ticker: field.text(TICKER),
    exchange: field.text({ allowEmpty: true }),
    name: field.text({
      aliases: ['company name', 'name of company'],
      vagueAliases: ['company', 'security', 'security name'],
    }),
    sector: field.text({ allowEmpty: true, aliases: ['GICS Sector'] }),
    industry: field.text({ allowEmpty: true, aliases: ['GICS Industry'], vagueAliases: ['GICS Sub-Industry'] }),
  },
});

export const NO_SECTOR = 'N/A';

interface Company {
  name: string;
  sector: string;
}

/** Where a ticker is listed twice, the smallest name and sector stand. */
export function byTicker(rows: Iterable<{ ticker: string; name: string; sector?: string }>): Map<string, Company> {
  const companies = new Map<string, Company>();
  for (const row of rows) {
    const company = { name: row.name, sector: row.sector || NO_SECTOR };
    const rival = companies.get(row.ticker);
    if (!rival || (compareText(company.name, rival.name) || compareText(company.sector, rival.sector)) < 0) {
      companies.set(row.ticker, company);
    }
  }
  return companies;
}
