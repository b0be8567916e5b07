import { option, type Options } from '../base/options.ts';

/** The flags that settle what the sniffer would otherwise decide. Their values are `InputOverrides`. */
export const INPUT_OPTIONS = {
  encoding: option.choice('how the input files are encoded', ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'], {}),
  delimiter: option.choice('what separates their cells', ['comma', 'tab', 'semicolon', 'bar'], {}),
  quoting: option.choice('whether a double quote encloses a cell', ['double', 'none'], {}),
  header: option.choice('whether they have a header', ['present', 'absent'], {}),
  dateOrder: option.choice('how to read 01/02/2024', ['month-first', 'day-first'], {}),
  decimal: option.choice('the decimal separator of their numbers', ['point', 'comma'], {}),
};

/** These came after jobs could name their own options, so a job that has one of these names keeps it. */
export const YIELDING_OPTIONS: readonly string[] = ['column', 'set', 'null'];

/** The input options that a job with these options of its own has. */
export function inputOptionsBeside(own: Options): typeof INPUT_OPTIONS {
  const isLeft = ([name]: [string, unknown]): boolean => !(YIELDING_OPTIONS.includes(name) && Object.hasOwn(own, name));
  return Object.fromEntries(Object.entries(INPUT_OPTIONS).filter(isLeft)) as typeof INPUT_OPTIONS;
}
