import type { Selection } from '../input/dataset.ts';
import type { Layout } from '../input/layout.ts';
import type { Fault, Reader, Row } from './reader.ts';
import type { Source } from './sources.ts';
import { Summary } from './summary.ts';

const MOST_FAULTS_KEPT = 10;
const ROWS_KEPT = 5;

/** What came of reading the inspected rows under a declaration. */
export interface Trial {
  rows: number;
  /** For each column. */
  summaries: Summary[];
  firstRows: Row[];
  /** How many rows were rejected, and the first of them. */
  leftOut: number;
  faults: Fault[];
  /** By field, the first reject that it caused. */
  faultsOfFields: Map<string, Fault>;
}

export async function tryOut(layouts: Map<Source, Layout>, selection: Selection, reader: Reader): Promise<Trial> {
  const { columns } = selection;
  const summaries = columns.map(() => new Summary());
  const trial: Trial = { rows: 0, summaries, firstRows: [], leftOut: 0, faults: [], faultsOfFields: new Map() };
  for (const [source, layout] of layouts) {
    await reader.read(source, layout, selection, {
      row(row) {
        if (trial.rows++ < ROWS_KEPT) trial.firstRows.push({ ...row });
        for (let c = 0; c < columns.length; c++) summaries[c].add(row[columns[c]]);
      },
      fault(fault) {
        if (trial.leftOut++ < MOST_FAULTS_KEPT) trial.faults.push(fault);
        if (fault.column !== null && !trial.faultsOfFields.has(fault.column))
          trial.faultsOfFields.set(fault.column, fault);
      },
    });
  }
  return trial;
}
