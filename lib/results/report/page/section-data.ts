import type { ResultColumn } from '../../../protocol/columns.ts';
import type { Chart } from '../../charts/chart.ts';

/** What each section of a report carries as JSON, for the page's script. */
export interface SectionData {
  columns: ResultColumn[];
  rows: string[][];
  /** One for each of the section's figures. */
  charts: Chart[];
}
