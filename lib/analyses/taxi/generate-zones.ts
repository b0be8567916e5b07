import type { Generator } from '../family.ts';
import { CsvWriter } from '../generate/csv-writer.ts';
import { Random, inventName } from '../generate/random.ts';

export const ZONE_COUNT = 265;

const BOROUGHS = ['Manhattan', 'Manhattan', 'Queens', 'Queens', 'Brooklyn', 'Brooklyn', 'Bronx', 'Staten Island'];
const PLACES = [' Heights', ' Park', ' North', ' South', ' Village', ' Hill', ' Bay', ''];

export const zones: Generator = {
  summary: 'invented names for the zones of the trips',
  defaultRows: ZONE_COUNT,
  *write({ rows, seed }) {
    const random = new Random(seed);
    const csv = new CsvWriter('LocationID,Borough,Zone,service_zone');
    for (let id = 1; id <= rows; id++) {
      const borough = random.pick(BOROUGHS);
      const zone = inventName(random) + (random.chance(0.2) ? `/${inventName(random)}` : random.pick(PLACES));
      const service = borough === 'Manhattan' ? 'Yellow Zone' : 'Boro Zone';
      csv.integer(id).text(borough).text(zone).text(service).endRow();
      if (csv.isFull) yield csv.take();
    }
    yield csv.take();
  },
};
