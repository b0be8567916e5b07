import type { RowOf } from '../../input/dataset.ts';
import type { Task } from '../../script/task.ts';
import type { series } from './datasets.ts';
import { packReadings } from './packed-readings.ts';
import { type Weekday, weekdayOf } from './weekdays.ts';

const MOST_READINGS = 2 ** 20;
const MOST_SERIES = 100_000;

/**
 * Gathers a mapper's readings by series. It is bounded by their number, where a table of summaries is bounded by its
 * keys, so that it combines as well when rows come day by day, or shuffled, as when they come series by series.
 */
export class ReadingTable {
  private readonly ids = new Map<string, number>();
  private readonly owners: Int32Array;
  private readonly days: Int32Array;
  private readonly values: Float64Array;
  /** For each series, how many of the readings are its own. */
  private readonly counts = new Int32Array(MOST_SERIES);
  private isGrouped = true;
  private size = 0;
  private lastName: string | undefined = undefined;
  private lastId = 0;

  constructor(capacity = MOST_READINGS) {
    this.owners = new Int32Array(capacity);
    this.days = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  get isFull(): boolean {
    return this.size === this.values.length || this.ids.size >= MOST_SERIES;
  }

  /** Without a day or a value there is no reading, but the series is still known, so that it can be reported. */
  add(name: string, day: Weekday | undefined, value: number): void {
    if (name !== this.lastName) {
      this.lastId = this.ids.get(name) ?? this.register(name);
      this.lastName = name;
      if (this.lastId < this.ids.size - 1) this.isGrouped = false;
    }
    if (day === undefined || Number.isNaN(value)) return;
    this.counts[this.lastId]++;
    this.owners[this.size] = this.lastId;
    this.days[this.size] = day;
    this.values[this.size++] = value;
  }

  /** Emits each series' packed readings, and empties the table. */
  flush(emit: (name: string, readings: string) => void): void {
    const [days, values] = this.isGrouped ? [this.days, this.values] : this.bySeries();
    let end = 0;
    for (const [name, id] of this.ids) {
      const start = end;
      end += this.counts[id];
      emit(name, packReadings(days.subarray(start, end), values.subarray(start, end)));
    }
    this.counts.fill(0, 0, this.ids.size);
    this.ids.clear();
    this.isGrouped = true;
    this.size = 0;
    this.lastName = undefined;
  }

  private register(name: string): number {
    // A copy, as a slice would keep alive the whole chunk that it was cut from.
    this.ids.set(` ${name}`.slice(1), this.ids.size);
    return this.ids.size - 1;
  }

  // A counting sort.
  private bySeries(): [days: Int32Array, values: Float64Array] {
    const { owners, size } = this;
    const next = new Int32Array(this.ids.size);
    for (let id = 1; id < next.length; id++) next[id] = next[id - 1] + this.counts[id - 1];
    const [days, values] = [new Int32Array(size), new Float64Array(size)];
    for (let i = 0; i < size; i++) {
      const place = next[owners[i]]++;
      days[place] = this.days[i];
      values[place] = this.values[i];
    }
    return [days, values];
  }
}

export const READINGS = 'name, some of its readings, packed';

interface Gathering {
  writes: string;
  map: (row: RowOf<typeof series.fields>, task: Pick<Task, 'emit'> & { filter: () => void }) => void;
  end: (task: Pick<Task, 'emit'>) => void;
}

/** What the mappers of series, stocks and topics all do. */
export function gatherReadings(): Gathering {
  const table = new ReadingTable();
  return {
    writes: READINGS,
    map({ name, date, value }, { emit, filter }) {
      const day = weekdayOf(date);
      if (day === undefined) filter();
      table.add(name, day, value);
      if (table.isFull) table.flush(emit);
    },
    end: ({ emit }) => table.flush(emit),
  };
}
