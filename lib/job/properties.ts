import { UsageError } from '../base/errors.ts';
import { currentName } from '../hadoop/properties.ts';

/** The properties that a job cannot take, each kind with the reason and what to do instead. */
const REFUSED: [RegExp, string][] = [
  [
    /^mapreduce\.output\.fileoutputformat\.compress$/,
    'would compress the records that steps pass on, and the result. Compress what mrpipe export writes instead.',
  ],
  [
    /^(textinputformat\.record\.delimiter|mapreduce\.input\.(linerecordreader|keyvaluelinerecordreader|pathFilter)\..*)$/,
    'would cut the input, and the records that steps pass on, into other lines. Convert the input first.',
  ],
  [
    new RegExp(
      '^(stream\\.(map|reduce|combine|num|io|recordreader)\\..*|stream\\.addenvironment|.*\\.(field|textoutputformat)\\.separator|' +
        'mapreduce\\.partition\\..*|num\\.key\\.fields\\.for\\.partition|mapreduce\\.output\\.basename|' +
        'mapred(uce)?\\..*(format|partitioner|comparator|mapper|reducer|combiner|runner|map|reduce|combine|key|value)\\.class)$',
    ),
    "would change how the job's records are cut, sorted or shared out. Its steps' keyFields and partitionFields say that.",
  ],
  [
    /^(stream\.(non\.zero\.exit\.is\.failure|minRecWritten.*)|mapred(uce)?\..*(failures\.(max)?percent|skip\.(max|.*\.max).*))$/,
    'would let a failed task pass, and its rows go missing. To allow unreadable rows, use --max-rejects.',
  ],
  [
    /^mapreduce\.(map\.input\.(file|start|length)|task\.(id|attempt\.id|partition|ismap|output\.dir)|job\.id|input\.fileinputformat\.inputdir|output\.fileoutputformat\.outputdir)$/,
    'is for the engine to set. Leave it out.',
  ],
  [/^mapreduce\.job\.reduces$/, "does not apply, as some of a job's steps must have one reducer. Use --reducers."],
  [/^mrpipe[^a-z\d]/i, "would reach the scripts without the launcher's knowledge. Give the option as a flag."],
];

/** These values are what Hadoop does anyway. */
const DEFAULTS: Record<string, string> = {
  'mapreduce.output.fileoutputformat.compress': 'false',
  'stream.non.zero.exit.is.failure': 'true',
};

/**
 * The one rule for a job's `-D` properties, on every engine: one that could change the job's records or lose some is
 * refused. Any other is passed on to the engine. `mrpipe streaming` takes them all, as its scripts are the user's own.
 */
export function checkProperties(properties: Readonly<Record<string, string>>, flag: string = '-D'): void {
  for (const [given, value] of Object.entries(properties)) {
    const name = currentName(given.replace(/^spark\.hadoop\./, ''));
    const reason = REFUSED.find(([names]) => names.test(name))?.[1];
    if (reason && DEFAULTS[name] !== value.trim().toLowerCase()) throw new UsageError(`${flag} ${given} ${reason}`);
  }
}
