/** The functions of `field` that a column may be given. */
export type Type = 'boolean' | 'integer' | 'bigint' | 'number' | 'date' | 'dateTime' | 'list' | 'text';

/** How a column, or a list's item, is to be declared. */
export interface Verdict {
  type: Type;
  allowEmpty?: boolean;
  zone?: 'UTC';
  item?: Verdict;
  /** It is an integer or not by the file's decimal mark, which only the sniffer settles. */
  mayBeWhole?: boolean;
  /** Set if it depends on the file's date order or decimal mark. */
  doubt?: Doubt;
  /** Sentences for the comment above its field. */
  notes: string[];
}

export interface Doubt {
  flag: '--date-order' | '--decimal';
  /** None of its own cells shows the way. */
  isOpen: boolean;
  /** The note for the column if it must be text. */
  cure: string;
}

export function textVerdict(...notes: string[]): Verdict {
  return { type: 'text', notes };
}
