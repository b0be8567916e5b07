import type { RowOf } from '../../input/dataset.ts';
import type { Task } from '../../script/task.ts';
import type { series } from './datasets.ts';
import { ReadingTable } from './reading-table.ts';
import { weekdayOf } from './weekdays.ts';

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
