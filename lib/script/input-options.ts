import { option, type Option, type Options, settingsOption, splitRepeats, textOption } from '../base/options.ts';
import { DELIMITERS } from '../input/layout.ts';

const encoding: Option<string | undefined> = {
  describe: 'how the input files are encoded',
  placeholder: 'LABEL',
  expects: 'the name of an encoding, such as utf-8, utf-16le, windows-1250 or shift_jis',
  parse(label) {
    try {
      return new TextDecoder(label).encoding;
    } catch {
      return undefined;
    }
  },
};

const delimiter: Option<string | undefined> = {
  describe: `what separates their cells: ${Object.keys(DELIMITERS).join(', ')} or the characters themselves, such as ::`,
  placeholder: 'NAME',
  expects: `one of ${Object.keys(DELIMITERS).join(', ')}, or characters that are no word and hold no double quote`,
  parse(text) {
    const mark = text.replaceAll('\\t', '\t');
    const name = Object.entries(DELIMITERS).find((pair) => pair.some((word) => word === mark))?.[0];
    // A word is a misspelt name far more often than a delimiter.
    return name ?? (/^[^"\r\n]+$/.test(mark) && !/^[a-z][a-z-]+$/i.test(mark) ? mark : undefined);
  },
};

const comment: Option<string | undefined> = {
  describe: 'what starts a line that is no row',
  placeholder: 'MARK',
  expects: "the text that starts a comment, such as '#'",
  parse: (text) => (/^[^"\r\n][^\r\n]*$/.test(text) ? text : undefined),
};

const nulls: Option<readonly string[] | undefined> = {
  describe: 'a word that stands for an empty cell (repeatable)',
  placeholder: 'WORD',
  expects: 'a word',
  repeats: true,
  parse: (text) => splitRepeats(text).map((word) => word.trim()),
};

/** The flags that settle what the sniffer would otherwise decide. Their values are `InputOverrides`. */
export const INPUT_OPTIONS = {
  column: {
    ...settingsOption('--column', "a field's column, by name, JSON path or position (repeatable)"),
    placeholder: 'FIELD=NAME',
  },
  set: {
    ...settingsOption('--set', "a field's value in every row, which may hold {file} and {folder} (repeatable)"),
    placeholder: 'FIELD=TEXT',
  },
  null: nulls,
  encoding,
  delimiter,
  comment,
  records: textOption('PATH', 'where a JSON document has the list of its rows'),
  quoting: option.choice('how a cell is enclosed or escaped', ['double', 'single', 'backslash', 'none'], {}),
  header: option.choice('whether they have a header', ['present', 'absent'], {}),
  dateOrder: option.choice('how to read 01/02/24', ['month-first', 'day-first', 'year-first'], {}),
  decimal: option.choice('the decimal separator of their numbers', ['point', 'comma'], {}),
};

/** These came after jobs could name their own options, so a job that has one of these names keeps it. */
export const YIELDING_OPTIONS: readonly string[] = ['column', 'set', 'null', 'comment', 'records'];

/** The input options that a job with these options of its own has. */
export function inputOptionsBeside(own: Options): typeof INPUT_OPTIONS {
  const isLeft = ([name]: [string, unknown]): boolean => !(YIELDING_OPTIONS.includes(name) && Object.hasOwn(own, name));
  return Object.fromEntries(Object.entries(INPUT_OPTIONS).filter(isLeft)) as typeof INPUT_OPTIONS;
}
