// Hadoop fails a job whose tasks, all together, name more counters than its limit. No task sees another's names, so
// each keeps to a share of the limit. Mappers, which may be many, need no share in a step that has reducers: their
// counters are notes that all go to one reducer, which sends the totals.
import type { TaskIo } from './io.ts';

export type Totals = ReadonlyMap<string, number>;

/** Says how many counters a task had no room for, and so that the others may lack that task's part. */
const LEFT_OUT = 'counters left out';

const DEFAULT_LIMIT = 120;
// Hadoop counts bytes read and written, and six kinds of shuffle error.
const HADOOPS_OWN = 8;
// These are the rows read, filtered and rejected.
const FOR_EACH_INPUT = 3;
const SPELLED_NAME = /\b(?:count|measure)\(\s*(["'`])([^"'`\\$]+)\1/g;

interface Counted {
  own: Totals;
  /** What a reducer found in the notes of the step's mappers. */
  relayed: Totals;
  /** How many inputs the job has. */
  inputs: number;
  /** Whether the launcher collects notes. Without it, no counter travels as one. */
  hasLauncher: boolean;
  /** How many of a record's fields choose its reducer. */
  partitionFields: number;
}

/** The counters that a Hadoop task may send. */
export function withinLimit(counted: Counted, { env, source }: TaskIo): Totals {
  const { own, relayed, inputs, hasLauncher, partitionFields } = counted;
  const limit = Number(env.mapreduce_job_counters_max) || DEFAULT_LIMIT;
  const room = Math.max(0, limit - HADOOPS_OWN - FOR_EACH_INPUT * inputs - 1);
  const [maps, reduces] = [Number(env.mapreduce_job_maps ?? 1), Number(env.mapreduce_job_reduces ?? 0)];
  // Under a plain submission Hadoop's counters are the only ones, so a task that could fit sends all of its own.
  if (!hasLauncher) return own.size <= room ? own : largest(own, room / (maps + reduces));
  if (reduces > 0 && env.mapreduce_task_ismap === 'true') return new Map();
  if (reduces === 1) return largest(added(own, relayed), room);
  if (reduces === 0) return shareOf(own, room, maps, source);
  // A note's third field is its content, so counters are then spread over all the reducers.
  if (partitionFields > 2) return shareOf(added(own, relayed), room, reduces, source);
  return added(largest(relayed, room / 2), shareOf(own, room / 2, reduces, source));
}

/** Tasks that run one script have the same names written in it, so those take up room only once. */
function shareOf(totals: Totals, room: number, tasks: number, source: TaskIo['source']): Totals {
  if (totals.size === 0 || tasks === 1) return largest(totals, room);
  const found = new Set(Array.from((source?.() ?? '').matchAll(SPELLED_NAME), (match) => match[2]));
  const spelled = [...found].slice(0, Math.floor(room));
  const common = [...totals].filter(([name]) => spelled.includes(name));
  const others = [...totals].filter(([name]) => !spelled.includes(name));
  return added(new Map(common), largest(new Map(others), (room - spelled.length) / tasks));
}

function largest(totals: Totals, room: number): Totals {
  if (totals.size <= room) return totals;
  const kept = [...totals].sort(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, Math.floor(room));
  return new Map(kept).set(LEFT_OUT, totals.size - kept.length);
}

/** The sum of two sets of totals. */
export function added(first: Totals, second: Totals): Totals {
  const sum = new Map(first);
  for (const [name, amount] of second) sum.set(name, (sum.get(name) ?? 0) + amount);
  return sum;
}
