import { escapeField } from '../../protocol/escapes.ts';
import { keyField } from '../encoding/keys.ts';

/** Where the rows of one split, or of one shuffle, are counted. */
export interface Account {
  reject: (line: number | null, reason: string, row: unknown, file: string | undefined) => void;
  /** Absent unless rows are still those of the input, one for one. */
  filter?: () => void;
}

const NO_LINE = (): null => null;

/** Where a row came from. It travels beside the row, and is never changed: an operator passes on a new one. */
export class Place {
  readonly account: Account;
  /** Undefined after a shuffle. */
  readonly file: string | undefined;
  /** After a shuffle, the fields of the group's key. Their order is that of the groups. */
  readonly key: readonly string[];
  /** The offset in the file at which the split starts. */
  readonly start: number | null;
  /**
   * The row's line from the start of the split, or null where that is not known. One place serves a whole split, as
   * finding a line takes time, so an operator that holds a row back must keep its `pinned` place.
   */
  readonly line: () => number | null;

  constructor(
    account: Account,
    file?: string,
    key: readonly string[] = [],
    start: number | null = null,
    line: () => number | null = NO_LINE,
  ) {
    this.account = account;
    this.file = file;
    this.key = key;
    this.start = start;
    this.line = line;
  }

  pinned(): Place {
    const line = this.line();
    return new Place(this.account, this.file, this.key, this.start, () => line);
  }

  /** For the rows that one row became. To drop one of those is not to filter a row of the input. */
  amongMany(): Place {
    const { reject, filter } = this.account;
    return filter ? new Place({ reject }, this.file, this.key, this.start, this.line) : this;
  }

  withoutLine(): Place {
    return new Place(this.amongMany().account, this.file, this.key, this.start);
  }
}

/** Makes text whose byte order is the order in which the rows of a reducer come, whichever reducer it is. */
export function orderMarker(): (place: Place) => string {
  let key: readonly string[] | undefined;
  let group = '';
  let count = 0;
  return (place) => {
    if (place.key !== key) {
      const next = (key = place.key).map(escapeField).join('\t');
      if (next !== group) [group, count] = [next, 0];
    }
    return `${group}\t${keyField(count++)}`;
  };
}
