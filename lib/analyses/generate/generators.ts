import { companies } from '../stocks/generate-companies.ts';
import type { Generator } from './generator.ts';
import { prices } from '../stocks/generate-prices.ts';
import { reviews } from '../reviews/generate.ts';
import { seriesGenerators } from '../series/generate.ts';
import { trips } from '../taxi/generate-trips.ts';
import { zones } from '../taxi/generate-zones.ts';

export const GENERATORS = new Map<string, Generator>(
  Object.entries({ prices, companies, reviews, trips, zones, ...seriesGenerators }),
);
