import { Failure } from '../base/errors.ts';
import { findSeparator } from './fields.ts';

/** One `-k` option. Fields and bytes count from 1. */
export interface KeySpec {
  startField: number;
  startByte: number;
  /** 0 for the end of the key. */
  endField: number;
  /** 0 for the end of the field. */
  endByte: number;
  numeric: boolean;
  reverse: boolean;
}

export const WHOLE_KEY: KeySpec = {
  startField: 1,
  startByte: 1,
  endField: 0,
  endByte: 0,
  numeric: false,
  reverse: false,
};

const POSITION = String.raw`([+-]?\d+)(?:\.([+-]?\d+))?([nr]*)`;
const SPEC = new RegExp(`^${POSITION}(?:,${POSITION})?$`);

/** Reads the options of the key-field partitioner or comparator. `ignored` are the words that Hadoop skips in silence. */
export function parseKeySpecs(options: string): { specs: KeySpec[]; ignored: string[] } {
  const words = options.split(/[ \t\n\r\f]+/).filter(Boolean);
  const specs: KeySpec[] = [];
  const ignored: string[] = [];
  let flags = '';
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (['-n', '-r', '-nr'].includes(word)) flags += word;
    else if (!word.startsWith('-k') || (word === '-k' && i + 1 === words.length)) ignored.push(word);
    else specs.push(parseSpec(word === '-k' ? words[++i] : word.slice(2)));
  }
  if (specs.length === 0 && options !== '') specs.push(WHOLE_KEY);
  return {
    specs: specs.map((spec) => (spec.numeric || spec.reverse ? spec : { ...spec, ...flagsIn(flags) })),
    ignored,
  };
}

/** Where a spec's bytes start in the key from `start` to `end`, or -1 if the key does not reach that far. */
export function specStart(bytes: Buffer, start: number, end: number, separator: Buffer, spec: KeySpec): number {
  const field = fieldStart(bytes, start, end, separator, spec.startField);
  const at = field < 0 ? end : skewed(field, separator, spec.startField) + spec.startByte - 1;
  return at >= start && at < end ? at : -1;
}

/** Where a spec's bytes stop. It can be before their start. */
export function specEnd(bytes: Buffer, start: number, end: number, separator: Buffer, spec: KeySpec): number {
  const field = spec.endField === 0 ? -1 : fieldStart(bytes, start, end, separator, spec.endField);
  if (field < 0) return end;
  const stop = spec.endByte === 0 ? findSeparator(bytes, field, end, separator) : field + spec.endByte;
  return Math.min(end, skewed(stop, separator, spec.endField));
}

function parseSpec(text: string): KeySpec {
  const match = SPEC.exec(text);
  const [, startField, startByte = '1', startFlags, endField = '0', endByte = '0', endFlags = ''] = match ?? [];
  const numbers = [startField, startByte, endField, endByte].map(Number);
  if (!numbers.every((number) => Math.abs(number) < 2 ** 31)) {
    throw new Failure(
      `"-k${text}" is no key spec. Write -kFIELD[.BYTE][FLAGS][,FIELD[.BYTE][FLAGS]], where the only flags are n and r.`,
    );
  }
  return {
    startField: numbers[0],
    startByte: numbers[1],
    endField: numbers[2],
    endByte: numbers[3],
    ...flagsIn(startFlags + endFlags),
  };
}

function flagsIn(flags: string): Pick<KeySpec, 'numeric' | 'reverse'> {
  return { numeric: flags.includes('n'), reverse: flags.includes('r') };
}

// Hadoop steps one byte past each separator, however long it is.
function fieldStart(bytes: Buffer, start: number, end: number, separator: Buffer, field: number): number {
  let at = start;
  for (let passed = 1; passed < field; passed++) {
    at = findSeparator(bytes, at, end, separator) + 1;
    if (at > end) return -1;
  }
  return at;
}

// Hadoop adds up the fields' lengths with whole separators, and so overshoots when those are longer than a byte.
function skewed(at: number, separator: Buffer, field: number): number {
  return at + Math.max(0, field - 1) * (separator.length - 1);
}
