import { UsageError } from '../lib/protocol/errors.ts';

// More would pass the longest string that Node can make.
const MOST = 1_000_000;

/** The value of `--max-rows`, for a report or a dashboard. */
export function rowLimit(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST) return Number(text);
  throw new UsageError(`--max-rows takes a whole number from 1 to ${MOST}, not "${text}".`);
}
