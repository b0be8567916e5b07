import { execute } from '../support/run.ts';
import { scriptFrom } from '../support/scripts.ts';

const mapping = (map) => `mapper({ job, reads: 'text', writes: 'records', map: ${map} });`;
const reducing = (writes, body) =>
  `reducer({ job, reads: 'records', writes: '${writes}', reduce(records, task) { ${body} } });`;
const grouping = (fields) =>
  reducing('records', `for (const group of records.groups(${fields})) task.emit(group.key);`);

// Each of these would pass in a pipe, or give an empty result, and be wrong without a word.
test.each([
  ['an async map', mapping('async (line, { emit }) => emit(await line)'), {}, 'cannot be async'],
  ['a Map as a value', mapping('(line, { emit }) => emit(line, new Map([[1, 2]]))'), {}, 'Map'],
  ['NaN as a value', mapping('(line, { emit }) => emit(line, NaN)'), {}, 'NaN'],
  ['an option that is not taken', mapping('(line, { emit, options }) => emit(line, options.minCount)'), {}, '`takes`'],
  ['grouping past the sorted fields', grouping(2), { step: '1:1:neither' }, 'keyFields: 2'],
  ['grouping short of the partition', grouping(1), { step: '2:2:neither' }, 'partitionFields: 1'],
  ['a last script that writes no result', grouping(1), { step: '1:1:reducer' }, "writes: 'result'"],
  ['a result in an earlier step', reducing('result', ''), { step: '1:1:neither' }, 'not the last'],
  [
    'a combiner that changes keys',
    reducing('result', "for (const group of records.groups()) task.result({ word: 'other', count: 1 });"),
    { step: '1:1:reducer', args: ['--role', 'combiner'] },
    'must keep its keys',
  ],
])('%s is refused', (_name, body, { step = '', args = [] }, message) => {
  const env = { LC_ALL: 'C', MRPIPE_TASK_STEP: step };
  const run = execute('node', [scriptFrom(body), ...args], { input: 'a\tb\t1\n', env });
  expect(run).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
});
