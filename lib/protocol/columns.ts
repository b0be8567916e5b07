/** `date` is `2022-01-31`, `month` is `2022-01` and `hour` is `2022-01-31 23`. Lists and maps are compact JSON. */
export const COLUMN_TYPES = ['text', 'integer', 'decimal', 'date', 'month', 'hour', 'list', 'map', 'boolean'] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** A column of a result. */
export interface ResultColumn {
  name: string;
  type: ColumnType;
  /** Places after the point, for a decimal or for the numbers in a map. */
  decimals?: number;
  /** An empty field of this text column is empty text, and not a missing value. */
  emptyIsText?: boolean;
  /** Its numbers are times, in seconds since 1970, that a date field of an input gave. */
  time?: 'date' | 'date-time';
}

export interface SortKey {
  column: string;
  descending: boolean;
}

/** All that is needed to read a job's part files. */
export interface ResultShape {
  columns: ResultColumn[];
  /** Each part file is in this order, and readers merge them. Empty where the job promises no order. */
  order: SortKey[];
  /** The columns that tell one row from another. */
  key: string[];
}
