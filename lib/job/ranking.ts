import { option } from '../base/options.ts';
import type { ScriptJob } from '../script/task.ts';

/** What the reducer that ranks any job's rows stands on. */
export const ranking = {
  name: 'every job that ranks its result',
  inputs: {},
  options: {
    limit: option.integer('how many rows to keep', { min: 0 }),
    rankColumn: option.integer('the column to number, from 1', { min: 1 }),
  },
  columns: {},
  order: [],
} satisfies ScriptJob;
