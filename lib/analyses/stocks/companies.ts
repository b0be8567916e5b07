import { compareText } from '../../base/text.ts';

export const NO_SECTOR = 'N/A';

export interface Company {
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
