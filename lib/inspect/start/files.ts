import { quoteCommand } from '../../base/shell.ts';
import type { Declared } from '../declaration.ts';
import { wordsOf } from '../flags.ts';
import type { Inspection } from '../inspect.ts';
import { keyOf, literalOf, moduleOf } from '../print/code.ts';
import type { Sample } from './sample.ts';

export const CASE_FOLDER = 'golden/sample';

/** The first job counts the rows of each value of `key`, and averages `measure`. A file may have neither. */
interface Question {
  key?: Declared;
  measure?: Declared;
  /** The names of the result's columns. */
  count: string;
  mean: string;
}

/** By name, the files of a chain on an inspected file's declaration. Its golden case lacks only what it must give. */
export function jobFiles(inspection: Inspection, sample: Sample): Record<string, string> {
  const question = questionOf(inspection);
  const command = quoteCommand(['run', '../..', sample.name, ...wordsOf(sample.overrides)]);
  return {
    'data.ts': moduleOf(inspection),
    'job.ts': jobOf(question),
    'job.test.js': testOf(question, inspection),
    [sample.name]: sample.text,
    [`${CASE_FOLDER}/${sample.name}`]: sample.text,
    [`${CASE_FOLDER}/cmd`]: `# expected.tsv is what the first job gave. After a change, read what mrpipe check shows, and then add --update.\n${command}\n`,
  };
}

function questionOf({ columns, summaries, rows }: Inspection): Question {
  const described = columns.map((column, c) => ({ column, summary: summaries[c], type: column.verdict.type }));
  const filled = described.filter(({ summary }) => summary.empty < rows);
  const labels = filled.filter(({ type, column }) => ['text', 'boolean'].includes(type) && column.storedAs !== 'json');
  const repeats = labels.filter(
    ({ summary: { hasFewValues, examples } }) => hasFewValues && examples.size > 1 && examples.size < rows,
  );
  const key = (repeats.at(0) ?? labels.at(0))?.column;
  const isAmount = ({ type, column }: (typeof filled)[number]): boolean =>
    type === 'integer' && !/id$|^column1$|year/i.test(column.field);
  const measure = (filled.find(({ type }) => type === 'number') ?? filled.find(isAmount))?.column;
  const beside = (name: string): string => (name === key?.field ? `${name}2` : name);
  const words = measure?.field.replace(/^./, (letter) => letter.toUpperCase()) ?? '';
  return { key, measure, count: beside('rows'), mean: beside(`mean${words}`) };
}

function jobOf({ key, measure, count, mean }: Question): string {
  const totals = [`${count}: count()`, ...(measure ? [`${keyOf(mean)}: mean(${literalOf(measure.field)})`] : [])];
  return `import { count, job${measure ? ', mean' : ''} } from 'mrpipe';
import { data } from './data.ts';

// A first question, to change into your own. data.ts lists the fields of a row.
export default job({ inputs: { data } }, ({ data }) =>
  data.groupBy(${key ? literalOf(key.field) : ''}).aggregate({ ${totals.join(', ')} }),
);
`;
}

function testOf({ key, measure, count, mean }: Question, { columns, firstRows }: Inspection): string {
  const [first, second] = key?.verdict.type === 'boolean' ? [false, true] : ['a', 'b'];
  const keyed = (value: string | boolean): string[] => (key ? [`${keyOf(key.field)}: ${literalOf(value)}`] : []);
  const measured = (name: string | undefined, value: number): string[] =>
    measure && name ? [`${keyOf(name)}: ${value}`] : [];
  const given = (value: string | boolean, amount: number): string =>
    `    { ${['...row', ...keyed(value), ...measured(measure?.field, amount)].join(', ')} },`;
  const result = (value: string | boolean, rows: number, amount: number): string =>
    `    { ${[...keyed(value), `${count}: ${rows}`, ...measured(mean, amount)].join(', ')} },`;
  const results = key ? [result(first, 2, 2), result(second, 1, 5)] : [result(first, 3, 3)];
  return `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'mrpipe/test';

// With a test runner that reads TypeScript, import the job itself instead.
const job = new URL('job.ts', import.meta.url);

// The file's first row, as a job gets it. A date is its seconds since 1970.
const row = {
${columns.map(({ field }) => `  ${keyOf(field)}: ${literalOf(firstRows[0][field])},`).join('\n')}
};

test('it sums up ${key ? 'each group of rows' : 'the rows'}', async () => {
  const data = [
${[given(first, 1), given(second, 5), given(first, 3)].join('\n')}
  ];
  assert.deepEqual(await simulate(job, { data }), [
${results.join('\n')}
  ]);
});
`;
}
