import { UsageError } from '../base/errors.ts';
import { flagOf, type Options, type OptionTexts } from '../base/options.ts';
import { currentName } from '../hadoop/properties.ts';
import { variableOf } from '../protocol/option-variables.ts';
import { delimiterProperty } from '../protocol/record-delimiter.ts';

/** The properties that would change a job's records or lose some, each kind with the reason and what to do instead. */
const OVERRIDDEN: [RegExp, string][] = [
  [
    /^mapreduce\.output\.fileoutputformat\.compress$/,
    'a result is never compressed. Compress what mrpipe export writes instead.',
  ],
  [/^mapreduce\.input\.linerecordreader\./, 'no line of the input is skipped. To leave some out, filter in the job.'],
  [
    /^mapreduce\.output\.(textoutputformat\.separator|basename)$/,
    'a result is always tab-separated parts. For another form, use --format or mrpipe export.',
  ],
  [
    new RegExp(
      '^(stream\\.(map|reduce|combine|num|io|recordreader)\\..*|mapreduce\\.map\\.output\\.key\\.field\\.separator|' +
        'mapreduce\\.partition\\..*|num\\.key\\.fields\\.for\\.partition|' +
        'mapred(uce)?\\.(.*\\.)?(\\w*format|partitioner|comparator|mapper|reducer|combiner|runner|map|reduce|combine|key|value)\\.class)$',
    ),
    "the job's own steps say how its records are read, cut, sorted and shared out.",
  ],
  [
    /^(stream\.(non\.zero\.exit\.is\.failure|minRecWritten.*)|mapred(uce)?\..*(failures\.(max)?percent|skip\.(max|.*\.max).*))$/,
    'a failed task always fails the run, or its rows would go missing. To allow unreadable rows, use --max-rejects.',
  ],
  [
    /^(stream\.addenvironment|mapreduce\.(map\.input\.(file|start|length)|task\.(id|attempt\.id|partition|ismap|output\.dir)|job\.id|input\.fileinputformat\.inputdir|output\.fileoutputformat\.outputdir))$/,
    'the engine sets it.',
  ],
  // Scripts would take these for the launcher's own word.
  [/^(MRPIPE[\W_]TASK[\W_].*|mrpipe\.task\.record\.delimiter)$/, 'the launcher sets it.'],
  [/^mrpipe[\W_](limit|rank[\W_]column|role)([\W_]base64)?$/i, 'the job has no such option.'],
];

/** Values that ask for what a job does anyway, and so deserve no warning. */
const USUAL: [RegExp, RegExp][] = [
  [/\.compress$/, /^(?!\s*true\s*$)/i],
  [/\.non\.zero\.exit\.is\.failure$/, /^(?!\s*false\s*$)/i],
  [/percent$|\.skip\./, /^\s*0\s*$/],
  [/\.separator$/, /^\t$/],
  [/input\.?format\.class$/, /\.TextInputFormat\s*$/],
  [/output\.?format\.class$/, /\.TextOutputFormat\s*$/],
];

const DELIMITER = 'textinputformat.record.delimiter';

/** The run that some properties were given for. */
export interface Occasion {
  /** What the properties were given with: `-D` or `--conf`. */
  flag: string;
  /** The options that scripts take, which `mrpipe.NAME` may set. */
  scriptOptions: Options;
  /** The options that were given as flags. These win. */
  given: OptionTexts;
  /** Whether the job has an input of plain lines. */
  readsLines: boolean;
  /** Whether the engine shows properties to scripts. */
  showsProperties: boolean;
  warn: (message: string) => void;
}

/**
 * The one rule for a job's properties, on every engine. One that stands for an option is taken as that, one that could
 * change the job's records is left out with a warning, and any other is passed on to the engine. `mrpipe streaming`
 * passes them all on, as its scripts are the user's own.
 */
export function settleProperties(
  properties: Readonly<Record<string, string>>,
  occasion: Occasion,
): { passed: Record<string, string>; options: OptionTexts } {
  const { flag, scriptOptions, given, warn } = occasion;
  const passed: Record<string, string> = {};
  const options: OptionTexts = {};
  for (const [typed, value] of Object.entries(properties)) {
    const name = currentName(typed.replace(/^spark\.hadoop\./, ''));
    const ignore = (reason: string): void => warn(`${flag} ${typed} is ignored: ${reason}`);
    const take = (option: string, text: string): void => {
      if (given[option] === undefined) options[option] = text;
      else if (given[option] !== text) ignore(`--${flagOf(option)} is given too.`);
    };
    const option = optionNamedBy(name, scriptOptions);
    const reason = OVERRIDDEN.find(([names]) => names.test(name))?.[1];

    if (option !== undefined) {
      take(option, value);
    } else if (name === 'mapreduce.job.reduces') {
      if (/^\s*0*[1-9]\d{0,4}\s*$/.test(value)) take('reducers', `${Number(value)}`);
      else ignore("the job's steps say whether they have reducers. To say how many, give a number from 1 to 99999.");
    } else if (name === DELIMITER) {
      if (['', '\n', '\r\n', '\r'].includes(value)) continue;
      if (occasion.readsLines) Object.assign(passed, checkedDelimiter(typed, value, occasion));
      else ignore("a table's rows end where its format says.");
    } else if (name.startsWith('mapreduce.input.pathFilter.')) {
      // To ignore it would read files that the user meant to leave out.
      throw new UsageError(
        `${flag} ${typed} cannot choose the inputs, as mrpipe lists them itself. Name the files, or give a glob.`,
      );
    } else if (reason === undefined) {
      passed[typed] = value;
    } else if (!USUAL.some(([names, values]) => names.test(name) && values.test(value))) {
      ignore(reason);
    }
  }
  return { passed, options };
}

/** Hadoop shows `mrpipe.min-years` to a script as `mrpipe_min_years`, which the script takes for `--min-years`. */
function optionNamedBy(property: string, options: Options): string | undefined {
  const variable = property.replace(/[^A-Za-z0-9]/g, '_');
  return Object.keys(options).find((name) => [variableOf(name), variableOf(name).toLowerCase()].includes(variable));
}

function checkedDelimiter(typed: string, value: string, { flag, showsProperties }: Occasion): Record<string, string> {
  if (showsProperties && !/[\r\n]/.test(value)) return delimiterProperty(value);
  const fault = showsProperties ? 'cannot hold a line end beside other text' : 'does not reach scripts on this engine';
  throw new UsageError(`${flag} ${typed} ${fault}. Convert the input to a record a line first.`);
}
