import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { SCRIPT_BUNDLE } from '../../lib/launch/user-jobs/script-bundle.ts';
import { folderWith, root } from './run.ts';

const COUNTING_JOB = `
import { defineJob, lines, mapper, option, reducer, Sum } from 'mrpipe';
const job = defineJob({
  name: 'counting',
  summary: 'Counts',
  inputs: { text: lines },
  options: { minCount: option.integer('the least count', { default: 1, min: 1 }), label: option.text('a label', {}) },
  columns: { word: 'text', count: 'integer' },
  order: ['word'],
  steps: [],
});`;

/** Builds a standalone script from `body`, which sees the public API and a small `job` that counts lines. */
export function scriptFrom(body) {
  const outfile = join(folderWith(), 'script.cjs');
  const alias = { mrpipe: join(root, 'dist/api/index.js') };
  buildSync({ ...SCRIPT_BUNDLE, stdin: { contents: COUNTING_JOB + body, resolveDir: root }, alias, outfile });
  return outfile;
}

export const countingMapper = () =>
  scriptFrom(`mapper({ job, reads: 'text', writes: 'line, 1', map: (line, { emit }) => emit(line, 1) });`);

export const countingReducer = () =>
  scriptFrom(`reducer({ job, reads: 'word, count', writes: 'result', takes: ['minCount'],
    reduce(records, { options, result }) {
      for (const word of records.groups()) {
        let count = 0;
        for (const value of word.values()) count += Number(value);
        if (count >= options.minCount) result({ word: word.key[0], count });
      }
    },
  });`);
