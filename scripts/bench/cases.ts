import type { Case } from './case.ts';
import { reviewCases } from './reviews.ts';
import { seriesCases } from './series.ts';
import { engineCases, startUp, stockCases } from './stocks.ts';
import { taxiCases } from './taxi.ts';
import { wordCount } from './word-count.ts';

export const CASES: Case[] = [
  ...stockCases,
  ...reviewCases,
  ...taxiCases,
  ...seriesCases,
  wordCount,
  startUp,
  ...engineCases,
];
