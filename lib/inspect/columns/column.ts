import type { JsonPath } from '../../input/json/path.ts';
import type { InputOverrides } from '../../input/reading.ts';

/** A column as its file has it, before its type is known. */
export interface Column {
  /** Its header's text, or its path. */
  name: string;
  /** Set in JSON and Parquet. */
  path?: JsonPath;
  /** From 1. Set where the header repeats its name or gives it none. */
  position?: number;
  /** Another column's name differs from its own only in case or punctuation. */
  hasLookalike?: boolean;
  /** What its file says of its values, or of its list's items. `json` is a container that stays text. */
  storedAs?: 'string' | 'float' | 'timestamp' | 'json';
  /** Many rows leave it off, which a run allows only of text. */
  isOftenLeftOff?: boolean;
}

/** What was found of one file. */
export interface Table {
  columns: Column[];
  /** For delimited text: its header, and the flags that would make a run cut it as it was cut here. */
  text?: { header: string[] | null; isHeaderGuessed: boolean; flags: InputOverrides };
  notes: string[];
}
