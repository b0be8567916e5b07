import { compareText } from '../../base/text.ts';
import { dataset, field } from '../../input/dataset.ts';

const ticker = field.text({ upperCase: true, aliases: ['symbol'] });

export const prices = dataset({
  name: 'prices',
  fields: {
    ticker,
    open: field.number(),
    close: field.number({ above: 0 }),
    adj_close: field.number(),
    low: field.number(),
    high: field.number(),
    volume: field.number(),
    date: field.date(),
  },
});

export const companies = dataset({
  name: 'companies',
  fields: {
    ticker,
    exchange: field.text({ allowEmpty: true }),
    name: field.text(),
    sector: field.text({ allowEmpty: true }),
    industry: field.text({ allowEmpty: true }),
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
