import { companies } from './companies.ts';
import type { Generator } from './generator.ts';
import { prices } from './prices.ts';
import { reviews } from './reviews.ts';
import { seriesGenerators } from './series.ts';
import { trips } from './trips.ts';
import { zones } from './zones.ts';

export const GENERATORS = new Map<string, Generator>(
  Object.entries({ prices, companies, reviews, trips, zones, ...seriesGenerators }),
);
