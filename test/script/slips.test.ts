import { dayOf, FirstAndLast, Mean, sortable, Sum, TopK } from '../../lib/index.ts';
import { NOTE_PREFIX, parseNote } from '../../lib/protocol/notes.ts';
import { TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';
import { mapperTask } from '../../lib/script/mapper.ts';
import { reducerTask } from '../../lib/script/reducer.ts';
import { job, outputOf, resultOf } from './support.ts';

const eachWord = (use, more) => ({ map: (line, task) => line.split(' ').forEach((word) => use(word, task)), ...more });
const eachGroup = (countOf) => ({
  reduce(records, { result }) {
    for (const group of records.groups()) result({ word: group.key[0], count: countOf(group) });
  },
});
const added = (total, values) => [...values].reduce((sum, value) => (sum.add(value), sum), total).value;
const addOne = (word, { summaryOf }) => summaryOf(word).add(1);
const counting = {
  input: 'ash birch ash\ncedar birch ash\n',
  mapper: eachWord((word, { emit }) => emit(word, 1)),
  reducer: eachGroup((group) => [...group.values()].length),
};
const COUNTS = 'ash\t3\nbirch\t2\ncedar\t1\n';
const emitting = (value) => ({ mapper: eachWord((word, { emit }) => emit(word, value)) });
const printing = (type, value) => ({
  columns: { cell: type },
  reducer: { reduce: (_, { result }) => result({ cell: value }) },
});
const [shared, kept] = [new Sum(), new Map()];

// prettier-ignore
test.each([
  ['map is a generator', { mapper: { *map(line) { yield line; } } }, 'map() is a generator'],
  ['end is a generator', { mapper: { ...counting.mapper, *end() { yield 1; } } }, 'end() is a generator'],
  ['reduce is an async generator', { reducer: { async *reduce() { yield 1; } } }, 'reduce() is a generator'],
  ['map returns its record', { mapper: { map: (line) => [line, 1] } }, 'map() returned its records'],
  ['reduce returns its rows', { reducer: { reduce: () => [{ word: 'a', count: 1 }] } }, 'reduce() returned its records'],
  ['the mapper has a cleanup', { mapper: { ...counting.mapper, cleanup() {} } }, "call this script's cleanup()"],
  ['the reducer has an end', { reducer: { ...counting.reducer, end() {} } }, "call this script's end()"],
  ['emit gets two values', { mapper: eachWord((word, { emit }) => emit(word, 'x', 1)) }, 'a key and one value'],
  ['a key is an object', { mapper: eachWord((word, { emit }) => emit({ word }, 1)) }, '{"word":"ash"} is no key'],
  ['a key is too long', { mapper: eachWord((word, { emit }) => emit([word, 2], 1)) }, 'Give the step keyFields: 2'],
  ['a key is too short', { keyFields: 2 }, 'too few fields for a step with keyFields: 2'],
  ['a value holds a Set', emitting({ a: [new Set([1])] }), 'no Map or Set, and the emitted value has one at .a[0]'],
  ['a value holds a pattern', emitting([/a/]), 'no RegExp'],
  ['a value holds a promise', emitting({ page: Promise.resolve() }), 'Await it first'],
  ['a value is an invalid Date', emitting(new Date(NaN)), 'no invalid Date'],
  ['a value is a function', emitting(Math.abs), 'no function'],
  ['every key shares one summary', { mapper: eachWord(addOne, { summary: () => shared }) }, 'a new object each time'],
  ['a summary is a number', { mapper: eachWord(addOne, { summary: () => 0 }) }, 'a new object each time'],
  ['a summary is kept after it was emitted', {
    mapper: eachWord((word, { summaryOf }) => kept.set(word, kept.get(word) ?? summaryOf(word)).get(word).add(1), { summary: () => new Sum(), tableSize: 1 }),
  }, 'read only'],
  ['a summary has five key fields', { mapper: eachWord((word, { summaryOf }) => summaryOf(1, 2, 3, 4, word), { summary: () => new Sum() }) }, 'up to four'],
  ['a mean is taken of texts', { reducer: eachGroup((group) => added(new Mean(), group.values())) }, 'takes a number, not "1"'],
  ['numbers are merged', { reducer: eachGroup((group) => group.merge(new Sum()).value) }, 'a Sum cannot merge 1'],
  ['a Sum merges means', { ...emitting(new Mean()), reducer: eachGroup((group) => group.merge(new Sum()).value) }, 'a Sum cannot merge [0,[0]]'],
  ['a time is NaN', { mapper: eachWord(() => new FirstAndLast(() => new Sum()).firstAt(NaN)) }, 'NaN is no time'],
  ['compare gives a boolean', { mapper: eachWord((word) => [word, word].forEach(TopK.prototype.offer, new TopK(1, (a, b) => a > b))) }, 'Write a - b'],
  ['sortable gets digits', { mapper: eachWord(() => sortable('12')) }, 'takes a number, not "12"'],
  ['a counter gets NaN', { mapper: eachWord((word, { count }) => count(word, NaN)) }, '"ash" takes a number, not NaN'],
  ['a Time is in a date column', printing('date', 1643670900), 'write dayOf(time)'],
  ['a Date is in a month column', printing('month', new Date(0)), 'write monthOf(time)'],
  ['an object is in a text column', printing('text', { a: 1 }), 'was given [object Object]'],
  ['a text is in a list column', printing('list', 'abc'), 'takes a list'],
  ['a Set is in a list column', printing('list', [new Set()]), 'no Map or Set'],
  ['a text is in a map column', printing('map', [['a', '1']]), 'entry "a" is a string'],
  ['a group is read on after the next has begun', {
    reducer: { reduce: (records) => Array.from(records.groups(), (group) => group.values()).forEach((values) => [...values]) },
  }, 'The group ["ash"] has been read or passed'],
])('it is refused when %s', async (_, slip, message) => {
  await expect(resultOf({ ...counting, ...slip })).rejects.toThrow(message);
});

// prettier-ignore
test.each([
  ['map returns what .map() leaves', { mapper: { map: (line, { emit }) => line.split(' ').map((word) => emit(word, 1)) } }, COUNTS],
  ['forEach calls emit', { mapper: { map: (line, { emit }) => line.split(' ').forEach(emit) } }, COUNTS],
  ['a Set calls emit', { mapper: eachWord((word, { emit }) => new Set([word]).forEach(emit)) }, COUNTS],
  ['map calls another method', { mapper: { wordsOf: (line) => line.split(' '), map(line, { emit }) { for (const word of this.wordsOf(line)) emit(word, 1); } } }, COUNTS],
  ['values are read above the last key field', {
    keyFields: 2,
    mapper: eachWord((word, { emit }) => emit([word, 2024], 1)),
    reducer: eachGroup((group) => added(new Sum(), group.json())),
  }, COUNTS],
  ['a date is text', printing('date', dayOf(1643670900)), '2022-01-31\n'],
])('it stays right when %s', async (_, way, expected) => {
  expect(await resultOf({ ...counting, ...way })).toBe(expected);
});

test('a task that has finished takes no more rows, counts or reads', async () => {
  let late;
  await resultOf({ ...counting, reducer: { reduce: (records, task) => void (late = { records, ...task }) } });
  expect(() => late.result({ word: 'a', count: 1 })).toThrow('after it had finished');
  expect(() => late.count('rows')).toThrow('after it had finished');
  expect(() => late.records.groups()).toThrow('has been read or passed');
});

test('a combiner that writes the result does not round its partial rows', async () => {
  const columns = { word: 'text', total: { type: 'decimal', decimals: 2 }, half: 'integer' };
  const reduce = (_, { result }) => result({ word: 'a', total: 0.004, half: 0.5 });
  const spec = reducerTask({ job: { ...job, columns }, reads: 'totals', writes: 'result', reduce });
  expect(await outputOf(spec, 'a\t1\n', { args: ['--role', 'combiner'] })).toBe('a\t0.004\t0.5\n');
  expect(await outputOf(spec, 'a\t1\n')).toBe('a\t0.00\t1\n');
});

describe('with a launcher', () => {
  const env = { [TASK_VARIABLES.notes]: '0' };
  const notesOf = (output) =>
    output.split('\n').flatMap((line) => (line.startsWith(NOTE_PREFIX) ? [parseNote(line).note] : []));
  const rejecting = mapperTask({
    ...{ job, reads: 'text', writes: 'nothing' },
    map: (_, { filter, reject }) => [filter, reject, reject].forEach((call) => call('no good')),
  });

  test('a row counts once, however often it is filtered and rejected', async () => {
    const notes = notesOf(await outputOf(rejecting, 'a\nb\n', { env }));
    expect(notes.find(({ kind }) => kind === 'read')).toMatchObject({
      kind: 'read',
      rows: 2,
      filtered: 0,
      rejected: 2,
    });
  });

  test('a mapper stops soon after a count of rejects, and reads on under a percentage', async () => {
    const rowsRead = async (budget) => {
      const given = { env, args: ['--max-rejects', budget] };
      return notesOf(await outputOf(rejecting, `${'x'.repeat(999)}\n`.repeat(8000), given)).find(
        ({ kind }) => kind === 'read',
      ).rows;
    };
    expect(await rowsRead('10')).toBeLessThan(4000);
    expect(await rowsRead('1%')).toBe(8000);
  });

  test('the script that writes the result notes its rows and bytes, without the notes that it passes on', async () => {
    const spec = reducerTask({ job, reads: 'words', writes: 'result', ...counting.reducer });
    const input = `${NOTE_PREFIX}0\t0\t{"kind":"empty"}\na\\\\\t1\né\t1\né\t1\n`;
    expect(notesOf(await outputOf(spec, input, { env }))).toEqual([
      { kind: 'empty' },
      { kind: 'task', role: 'reducer', rows: 2, bytesRead: Buffer.byteLength(input) },
      { kind: 'result', rows: 2, bytes: 11 },
    ]);
  });
});
