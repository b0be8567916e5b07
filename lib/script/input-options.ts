import { option } from '../base/options.ts';

/** The flags that settle what the sniffer would otherwise decide. Their values are `InputOverrides`. */
export const INPUT_OPTIONS = {
  encoding: option.choice('how the input files are encoded', ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'], {}),
  delimiter: option.choice('what separates their cells', ['comma', 'tab', 'semicolon', 'bar'], {}),
  quoting: option.choice('whether a double quote encloses a cell', ['double', 'none'], {}),
  header: option.choice('whether they have a header', ['present', 'absent'], {}),
  dateOrder: option.choice('how to read 01/02/2024', ['month-first', 'day-first'], {}),
  decimal: option.choice('the decimal separator of their numbers', ['point', 'comma'], {}),
};
