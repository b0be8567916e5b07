import type { KeyField } from './output.ts';

type Level = Map<KeyField, unknown>;

interface Rules<Summary> {
  start: () => Summary;
  emit: (key: KeyField[], summary: Summary) => void;
  capacity: number;
  /** Keys may be cut from plain lines. A typed row's are left alone, as the same string is found fastest. */
  copiesKeys: boolean;
}

/** Combines inside a mapper: a summary for each key, all emitted whenever the table is full. */
export class SummaryTable<Summary> {
  // A map for each field of the key, one inside the other, so that no row pays for joining its key.
  // Keys of each length have their own, so that one cannot run into another.
  private roots: Level[] = [];
  private entries: [key: KeyField[], summary: Summary][] = [];
  private readonly rules: Rules<Summary>;

  constructor(rules: Rules<Summary>) {
    this.rules = rules;
  }

  /** The fields are separate parameters, not a list, which would be made anew for every row. */
  get(a: KeyField, b?: KeyField, c?: KeyField, d?: KeyField): Summary {
    const length = b === undefined ? 1 : c === undefined ? 2 : d === undefined ? 3 : 4;
    let found = this.roots[length]?.get(a);
    if (b !== undefined) found = (found as Level | undefined)?.get(b);
    if (c !== undefined) found = (found as Level | undefined)?.get(c);
    if (d !== undefined) found = (found as Level | undefined)?.get(d);
    return (found as Summary | undefined) ?? this.add([a, b, c, d].slice(0, length) as KeyField[]);
  }

  /** Call between rows only: a row may still be adding to a summary that it was given. */
  flushIfFull(): void {
    if (this.entries.length >= this.rules.capacity) this.flush();
  }

  flush(): void {
    const { entries } = this;
    this.roots = [];
    this.entries = [];
    for (const [key, summary] of entries) this.rules.emit(key, summary);
  }

  private add(fields: KeyField[]): Summary {
    const key = this.rules.copiesKeys ? fields.map(detached) : fields;
    const summary = this.rules.start();
    let level = (this.roots[key.length] ??= new Map());
    for (let i = 0; i < key.length - 1; i++) {
      if (!level.has(key[i])) level.set(key[i], new Map());
      level = level.get(key[i]) as Level;
    }
    level.set(key[key.length - 1], summary);
    this.entries.push([key, summary]);
    return summary;
  }
}

/** V8 makes a slice of 13 characters or more a view, which would keep the whole chunk it came from alive. */
function detached(field: KeyField): KeyField {
  return typeof field === 'string' && field.length >= 13 ? ` ${field}`.slice(1) : field;
}
