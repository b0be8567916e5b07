import { NOTHING_KNOWN, readCallback } from '../../lib/chain/graph/callbacks/facts.ts';

// The texts are evaluated here, so that no compiler changes them first.
const factsOf = (text, gives = 'row') => readCallback((0, eval)(`(${text})`), { row: 0, task: 1, gives });

test.each([
  ['(r) => r.a > r["b"]', ['a', 'b']],
  ['({ a, b: { c }, d = 1 }) => a + c + d', ['a', 'b', 'd']],
  ['(r) => { const { a } = r; return a; }', ['a']],
  ['(r) => [1].some((n) => r?.a === n)', ['a']],
  ['function (r) { return `${r.a}`; }', ['a']],
  ['() => true', []],
])('%s reads just some fields', (text, reads) => {
  expect([...factsOf(text, 'value').reads].sort()).toEqual(reads);
});

test.each([
  '(r) => JSON.stringify(r)',
  '(r) => r[globalThis.name]',
  '(r) => "a" in r',
  '(r) => r.hasOwnProperty("a")',
  '(r) => { for (const name in r) return name; }',
  '(r) => { const same = r; return same.a; }',
  '(r) => { r.a = 1; return true; }',
  '({ a, ...rest }) => Object.keys(rest).length',
  '({ [globalThis.name]: a }) => a',
  '(...all) => all[0].a',
  'function () { return arguments[0].a; }',
  '(r) => eval("r.a")',
  '((r) => r.a).bind(null)',
  'Boolean',
])('%s may read any field', (text) => {
  expect(factsOf(text, 'value')).toMatchObject({ reads: undefined, onlyLooks: false });
});

test.each([
  ['(r) => ({ k: r.id, n: r.a + 1 })', [[{ name: 'k', from: 'id' }, { name: 'n' }]]],
  ['({ id, ...rest }) => ({ ...rest, k: id })', [[{ rowWithout: ['id'] }, { name: 'k', from: 'id' }]]],
  ['(r, { reject }) => (r.a ? { b: 1 } : reject("no"))', [[{ name: 'b' }]]],
  ['(r) => { if (r.a) return { b: 1 }; return { c: 2 }; }', [[{ name: 'b' }], [{ name: 'c' }]]],
  ['({ id }) => { id += 1; return { id }; }', [[{ name: 'id' }]]],
  ['(r) => { r.id++; return { k: r.id }; }', [[{ name: 'k' }]]],
  ['(r) => ({ [r.a]: 1 })', undefined],
  ['(r) => ({ ...r.inner })', undefined],
  ['(r) => JSON.parse(r.a)', undefined],
])('what %s makes', (text, makes) => {
  expect(factsOf(text).makes).toEqual(makes);
});

test('a flatMap makes the items of its list, or what it yields', () => {
  expect(factsOf('(r) => (r.a ? [{ b: r.b }] : [])', 'rows').makes).toEqual([[{ name: 'b', from: 'b' }]]);
  expect(factsOf('function* (r) { yield { b: 1 }; }', 'rows').makes).toEqual([[{ name: 'b' }]]);
  expect(factsOf('function* (r) { yield* r.list; }', 'rows').makes).toBeUndefined();
  expect(factsOf('(r) => r', 'rows').makes).toBeUndefined();
});

test.each([
  ['(r) => r.a', true],
  ['(r) => () => r.a', false],
  ['async (r) => r.a', false],
  ['(r) => delete r.a', false],
])('%s may be lent a row that is then reused: %s', (text, onlyLooks) => {
  expect(factsOf(text, 'value').onlyLooks).toBe(onlyLooks);
});

test("the task's members are known as a row's fields are", () => {
  expect(factsOf('(r, { side }) => side.a').taskMembers).toEqual(new Set(['side']));
  expect(factsOf('(r, task) => check(r, task)').taskMembers).toBeUndefined();
  expect(factsOf('(r, i) => i < 10').takesIndex).toBe(true);
  expect(factsOf('parseInt')).toBe(NOTHING_KNOWN);
});
