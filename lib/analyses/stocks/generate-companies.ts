import type { Generator } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { Random, weighted, inventName } from '../generate/random.ts';
import { tickerNames } from './tickers.ts';

export const companies: Generator = {
  summary: 'the companies behind the prices of the same seed',
  defaultRows: 6460,
  *write({ rows, seed }) {
    const tickerOf = tickerNames(seed);
    const random = new Random(seed, 1);
    const csv = new CsvWriter('ticker,exchange,name,sector,industry');
    let company = inventCompany(random);
    for (let row = 0; row < rows; row++) {
      for (const cell of [tickerOf(row), ...company]) csv.text(cell);
      csv.endRow();
      // Otherwise the next ticker is another class of this company's shares.
      if (random.chance(0.86)) company = inventCompany(random);
      if (csv.isFull) yield csv.take();
    }
    yield csv.take();
  },
};

const SECTORS = weighted<string[]>([
  [['N/A', 'N/A'], 22],
  [['FINANCE', 'MAJOR BANKS', 'LIFE INSURANCE', 'INVESTMENT MANAGERS'], 16],
  [['CONSUMER SERVICES', 'RESTAURANTS', 'HOTELS/RESORTS', 'BROADCASTING'], 12],
  [['HEALTH CARE', 'MAJOR PHARMACEUTICALS', 'MEDICAL SPECIALITIES'], 12],
  [['TECHNOLOGY', 'SEMICONDUCTORS', 'COMPUTER SOFTWARE: PROGRAMMING, DATA PROCESSING'], 10],
  [['CAPITAL GOODS', 'AEROSPACE', 'HOMEBUILDING'], 5],
  [['ENERGY', 'OIL & GAS PRODUCTION', 'COAL MINING'], 5],
  [['PUBLIC UTILITIES', 'WATER SUPPLY', 'POWER GENERATION'], 4],
  [['BASIC INDUSTRIES', 'MAJOR CHEMICALS', 'PRECIOUS METALS'], 4],
  [['CONSUMER NON-DURABLES', 'PACKAGED FOODS', 'APPAREL'], 4],
  [['CONSUMER DURABLES', 'HOME FURNISHINGS'], 2],
  [['MISCELLANEOUS', 'BUSINESS SERVICES'], 2],
  [['TRANSPORTATION', 'RAILROADS', 'MARINE TRANSPORTATION'], 2],
]);
const TRADES = 'HOLDINGS GROUP SYSTEMS CAPITAL PARTNERS INDUSTRIES BRANDS RESOURCES GLOBAL TRUST LABS WORKS'.split(' ');
const FORMS = [', INC.', ', INC.', ', INC.', ' INC.', ' CORPORATION', ' CORP.', ' LTD.', ' PLC', ' & CO.'];

function inventCompany(random: Random): string[] {
  const [sector, ...industries] = random.pick(SECTORS);
  const name = `${inventName(random).toUpperCase()} ${random.pick(TRADES)}${random.pick(FORMS)}`;
  return [random.pick(['NASDAQ', 'NYSE']), name, sector, random.pick(industries)];
}
