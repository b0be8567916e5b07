import { integerOf, type Properties } from './properties.ts';

/** What a script tells Hadoop on a line of stderr. */
export type Report =
  { kind: 'counter'; group: string; name: string; amount: bigint } | { kind: 'status'; text: string };

/** Reads what follows `reporter:`. Undefined for a malformed line, which Hadoop drops. */
export function parseReport(line: string): Report | undefined {
  if (line.startsWith('status:')) return { kind: 'status', text: trim(line.slice('status:'.length)) };
  if (!line.startsWith('counter:')) return undefined;
  const [, group, name, digits] = /^([^,]*),([^,]*),([+-]?\d+),*$/.exec(trim(line.slice('counter:'.length))) ?? [];
  if (digits === undefined) return undefined;
  const amount = BigInt(digits);
  return amount === BigInt.asIntN(64, amount) ? { kind: 'counter', group, name, amount } : undefined;
}

export interface CounterLimits {
  counters: number;
  groups: number;
  nameLength: number;
  groupLength: number;
}

export function counterLimitsOf(properties: Properties): CounterLimits {
  return {
    counters: integerOf(properties, 'mapreduce.job.counters.max', 120),
    groups: integerOf(properties, 'mapreduce.job.counters.groups.max', 50),
    nameLength: integerOf(properties, 'mapreduce.job.counters.counter.name.max', 64),
    groupLength: integerOf(properties, 'mapreduce.job.counters.group.name.max', 128),
  };
}

/** A name as Hadoop keeps it. Two long names can become one. */
export function shortenName(name: string, limit: number): string {
  return name.length > limit ? name.slice(0, limit - 1) : name;
}

/** Signed 64-bit counts, by group and name, in the order of their first use. */
export class Counters {
  readonly groups: Map<string, Map<string, bigint>> = new Map();
  size: number = 0;

  add(group: string, name: string, amount: bigint | number): void {
    const counters = this.groups.get(group) ?? new Map<string, bigint>();
    this.groups.set(group, counters);
    if (!counters.has(name)) this.size++;
    counters.set(name, BigInt.asIntN(64, (counters.get(name) ?? 0n) + BigInt(amount)));
  }

  addAll(other: Counters): void {
    for (const [group, counters] of other.groups) {
      for (const [name, amount] of counters) this.add(group, name, amount);
    }
  }

  clear(): void {
    this.groups.clear();
    this.size = 0;
  }

  /** A copy in the order of the names, in which Hadoop lists a script's counters. */
  sorted(): Counters {
    const byName = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);
    const copy = new Counters();
    for (const [group, counters] of [...this.groups].sort(byName)) {
      for (const [name, amount] of [...counters].sort(byName)) copy.add(group, name, amount);
    }
    return copy;
  }

  /** As Hadoop prints them when a job ends. */
  format(): string {
    const lines = [...this.groups].flatMap(([group, counters]) => [
      `\t${group}`,
      ...[...counters].map(([name, amount]) => `\t\t${name}=${amount}`),
    ]);
    return [`Counters: ${this.size}`, ...lines].join('\n');
  }
}

// Java's trim, which takes every control character and no other kind of space.
function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] <= ' ') start++;
  while (end > start && text[end - 1] <= ' ') end--;
  return text.slice(start, end);
}
