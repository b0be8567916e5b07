import { integerOf, type Properties } from './properties.ts';
import type { Step } from './step.ts';

/** How a line that a script prints becomes a key and a value. */
export interface Cut {
  separator: Buffer;
  keyFields: number;
  /** `keyonlytext`: the whole line is the key, and there is no value. */
  keyOnly: boolean;
}

/** How a key and a value become a line that a script reads. */
export interface Join {
  separator: Buffer;
  /** `keyonlytext`: only the key is written. */
  keyOnly: boolean;
}

/** Every place where a step cuts or joins a line. A combiner reads and writes as a reducer does. */
export interface Framing {
  mapInput: Join;
  mapOutput: Cut;
  reduceInput: Join;
  reduceOutput: Cut;
  /** Between key and value in a part file. */
  partSeparator: Buffer;
}

export function framingOf({ properties, keyFields }: Pick<Step, 'properties' | 'keyFields'>): Framing {
  const at = (place: string): Join => ({
    separator: separatorOf(properties, `stream.${place}.field.separator`),
    keyOnly: (properties as Properties)[`stream.${place}`]?.toLowerCase() === 'keyonlytext',
  });
  return {
    mapInput: at('map.input'),
    mapOutput: { ...at('map.output'), keyFields },
    reduceInput: at('reduce.input'),
    reduceOutput: {
      ...at('reduce.output'),
      keyFields: integerOf(properties, 'stream.num.reduce.output.key.fields', 1),
    },
    partSeparator: separatorOf(properties, 'mapreduce.output.textoutputformat.separator'),
  };
}

export function separatorOf(properties: Properties, name: string): Buffer {
  return Buffer.from(properties[name] ?? '\t');
}

/** Where the key of the line from `start` to `end` stops. With too few separators, that is the line's end. */
export function keyEndOf(bytes: Buffer, start: number, end: number, cut: Cut): number {
  if (cut.keyOnly) return end;
  const { separator } = cut;
  let at = findSeparator(bytes, start, end, separator);
  for (let field = 1; field < cut.keyFields && at < end; field++) {
    at = findSeparator(bytes, at + separator.length, end, separator);
  }
  return at;
}

/** The first separator that lies wholly between `start` and `end`, or else `end`. */
export function findSeparator(bytes: Buffer, start: number, end: number, separator: Buffer): number {
  const { length } = separator;
  if (length === 0) return Math.min(start, end);
  const first = separator[0];
  for (let at = start; at + length <= end; at++) {
    if (bytes[at] !== first) continue;
    let matched = 1;
    while (matched < length && bytes[at + matched] === separator[matched]) matched++;
    if (matched === length) return at;
  }
  return end;
}
