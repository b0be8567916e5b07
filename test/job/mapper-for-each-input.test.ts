import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { quoteCommand } from '../../lib/base/shell.ts';
import { decodeMappers, encodeMappers, mapperOf } from '../../lib/engines/hadoop/mapper-table.ts';
import { mappersOf, withMapperForEachInput } from '../../lib/job/mapper-for-each-input.ts';
import { contentsOf, ORDERS, ORDERS_RUN, ordersFolder, PAID, USERS } from '../launch/support.ts';
import { cli, mrpipe } from '../support/run.ts';

const NOTES = 'MRPIPE_TASK_NOTES';
const step = (name, inputs, more) => ({
  name,
  inputs,
  output: `/steps/${name}`,
  mapper: ['node', `${name}.cjs`],
  reducers: 0,
  files: [{ name: `${name}.cjs`, path: `/${name}.cjs` }],
  archives: [],
  env: { [NOTES]: name, [name]: 'own' },
  ...more,
});
const shuffle = (inputs, more) => step('join', inputs, { mapper: ['cat'], reducers: 2, ...more });
const namesAfter = (...steps) => withMapperForEachInput(steps).map(({ name }) => name);

test('map-only steps become mappers of their shuffle, beside the records of an earlier one', () => {
  const earlier = step('c', ['/c.csv'], { reducers: 1 });
  const given = [step('a', ['/a.csv']), step('b', ['/b.csv']), earlier, shuffle(['/steps/a', '/steps/b', '/steps/c'])];
  const [first, joined, ...others] = withMapperForEachInput(given);
  expect([first, others]).toEqual([earlier, []]);
  expect(joined.files.map(({ name }) => name)).toEqual(['join.cjs', 'a.cjs', 'b.cjs']);
  const table = decodeMappers(encodeMappers(mappersOf(joined), joined.env));
  expect(mapperOf(table, 'file:/b.csv')).toEqual({
    inputs: ['/b.csv'],
    command: ['node', 'b.cjs'],
    variables: { b: 'own', join: null },
  });
  expect(mapperOf(table, 'hdfs://host/steps/c/part-00000')).toMatchObject({ command: ['cat'], variables: {} });
  expect(() => mapperOf(table, 'file:/d.csv')).toThrow('is not among the files');
});

test('a step stays where anything else needs its output, or a task could not tell whose file it has', () => {
  const [a, reader] = [step('a', ['/a.csv']), shuffle(['/steps/a'])];
  expect(namesAfter(a, reader)).toEqual(['join']);
  expect(namesAfter({ ...a, isKept: true }, reader)).toEqual(['a', 'join']);
  expect(namesAfter(a, shuffle(['/steps/a', '/steps/a']))).toEqual(['a', 'join']);
  expect(namesAfter(a, { ...reader, files: [{ name: 'a', path: '/steps/a' }] })).toEqual(['a', 'join']);
  expect(namesAfter(a, reader, shuffle(['/steps/a'], { name: 'other' }))).toEqual(['a', 'join', 'other']);
  expect(namesAfter(a, step('b', ['/a.csv']), shuffle(['/steps/a', '/steps/b']))).toEqual(['b', 'join']);
  const mapping = { ...reader, mapper: ['node', 'join.cjs'] };
  expect(namesAfter(a, mapping)).toEqual(['a', 'join']);
  expect(namesAfter({ ...a, feedsShuffle: true }, mapping)).toEqual(['join']);
});

const MRPIPE = quoteCommand([process.execPath, cli]);
const inSandbox = (script, cwd) => mrpipe(['sandbox', '--', 'sh', '-ec', script], { cwd });
const PLAIN = [...ORDERS_RUN, '--plan', 'plain'];

test('on Hadoop a join is one application, with the folder and statistics of a local run', () => {
  // These are many enough to go on a list, and one cannot be read by its lines.
  const [header, ...rows] = ORDERS.trimEnd().split('\n');
  const parts = [0, 1, 2, 3, 4].map((i) => [
    `orders/${i}.csv`,
    `${[header, ...rows.slice(600 * i, 600 * i + 600)].join('\n')}\n`,
  ]);
  const cwd = ordersFolder({ ...Object.fromEntries(parts), 'users.csv': Buffer.from(`\ufeff${USERS}`, 'utf16le') });
  const args = PLAIN.map((word) => (word === 'orders.csv' ? 'orders' : word));
  expect(mrpipe(['run', ...args, '--output', 'local'], { cwd })).toMatchObject({ status: 0, stdout: PAID });
  const command = `${MRPIPE} run ${args.join(' ')} --engine hadoop --split-size 40k --output out --stats`;
  const { status, stderr } = inSandbox(`${command}; mapred job -list all >jobs`, cwd);
  expect({ status, stderr }).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/join-3 +12,000 .*orders.*users/),
  });
  expect(contentsOf(join(cwd, 'out'))).toEqual(contentsOf(join(cwd, 'local')));
  // The conversion, the join and the two shuffles after it.
  expect(readFileSync(join(cwd, 'jobs'), 'utf8').match(/^ *job_/gm)).toHaveLength(4);
}, 120_000);

test('pasted commands join in one application, and explain says so', () => {
  const cwd = ordersFolder();
  const explain = `${MRPIPE} explain ${PLAIN.join(' ')} --engine hadoop --output out`;
  expect(inSandbox(`${explain} >pasted; sh pasted; sort out/part-*`, cwd)).toMatchObject({ status: 0, stdout: PAID });
  const pasted = readFileSync(join(cwd, 'pasted'), 'utf8');
  expect(pasted).toContain('# A step has a mapper for each input: join-3 does the work of map-1 and map-2.');
  expect(pasted.match(/ jar /g)).toHaveLength(3);
}, 120_000);

test("a failed mapper is reported under its own step's name, with its file", () => {
  const cwd = ordersFolder({ 'desk/fail-users': '' });
  const flags = '--desk "$PWD/desk" --engine hadoop -D mapreduce.map.maxattempts=1';
  const { status, stderr } = inSandbox(`${MRPIPE} run ${PLAIN.join(' ')} ${flags}`, cwd);
  expect(status).toBe(1);
  expect(stderr).toMatch(/of step map-2 failed[^]*the service is down[^]*input: users\.csv/);
}, 120_000);
