import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import type { ResultColumn } from '../../protocol/columns.ts';
import { isNumeric } from '../../script/result-columns.ts';
import { type Row } from '../rows.ts';

/** The data source that every Grafana has. */
export const BUILT_IN_SOURCE = { type: 'grafana', uid: 'grafana' };

export interface Field {
  name: string;
  type: 'string' | 'number' | 'time';
  values: (string | number | null)[];
  decimals?: number;
}

/** A query that carries its own answer, as Grafana's snapshots do, so a dashboard needs no database behind it. */
export function snapshotOf(fields: Field[]): Builder<Dataquery> {
  const frame = {
    schema: { refId: 'A', fields: fields.map(({ name, type, decimals }) => ({ name, type, config: { decimals } })) },
    data: { values: fields.map(({ values }) => values) },
  };
  const query = { refId: 'A', datasource: BUILT_IN_SOURCE, queryType: 'snapshot', snapshot: [frame] };
  return { build: () => ({ ...query, _implementsDataqueryVariant: () => {} }) };
}

/** A column of numbers that a double would round stays text. */
export function fieldsOf(columns: readonly ResultColumn[], rows: readonly Row[]): Field[] {
  return columns.map((column, index): Field => {
    const { name, decimals = column.type === 'integer' ? 0 : undefined } = column;
    const cells = rows.map((row) => row[index]);
    const isExact = (cell: string): boolean => cell.replace(/\D/g, '').length <= 15;
    if (!isNumeric(column) || !cells.every(isExact)) return { name, type: 'string', values: cells };
    return { name, type: 'number', decimals, values: cells.map((cell) => (cell === '' ? null : Number(cell))) };
  });
}
